// What a server's tree must look like after some edits, by a plain evaluator.

#ifndef HEDGEROW_TESTS_SERVER_PROGRAMS_TREE_MODEL_H_
#define HEDGEROW_TESTS_SERVER_PROGRAMS_TREE_MODEL_H_

#include <cstdint>
#include <ostream>
#include <random>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "client/client.h"
#include "tests/support/reference_tree.h"

namespace hedgerow::testing {

// The edits of one revision.
using Change = std::vector<v1::Operation>;

// All that a client can see of a tree.
struct TreeState {
  uint64_t revision = 0;
  std::string tags;
  // For each number given out: v for valid, i for invalid, - for deleted.
  std::string verdicts;

  friend bool operator==(const TreeState&, const TreeState&) = default;
  friend std::ostream& operator<<(std::ostream& out, const TreeState& state) {
    return out << state.revision << " " << state.tags << " " << state.verdicts;
  }
};

// A random tree under a random automaton.
class TreeModel {
 public:
  static constexpr uint32_t kLabels = 3;

  TreeModel(TreeShape shape, uint32_t size, bool permuting,
            std::mt19937_64& random);

  v1::AddLanguageRequest LanguageRequest(const std::string& name) const;
  std::string Xml() const;
  // Adds the language and loads the tree, both under `name`.
  absl::Status Install(const Client& client, const std::string& name,
                       double epsilon = 0.7) const;

  // Makes one revision of random edits, which keep the size about steady.
  Change MakeRandomChange(int edits, std::mt19937_64& random);
  void Apply(const Change& change);

  uint64_t revision() const { return revision_; }
  // The node that the last change added last, or 0.
  uint64_t added() const { return added_; }
  uint64_t RandomNode(std::mt19937_64& random) const;
  bool IsValid(uint64_t node = 1) const;
  TreeState State() const;

 private:
  v1::Operation RandomEdit(std::mt19937_64& random) const;
  void Edit(const v1::Operation& edit);

  TreeAutomaton automaton_;
  ReferenceTree tree_;
  uint32_t steady_size_;
  uint64_t revision_ = 1;
  uint64_t added_ = 0;
};

// Fails the test if `json` is no operation.
v1::Operation Op(const std::string& json);
v1::ApplyRequest BatchOf(const std::string& document, const Change& change);
absl::StatusOr<v1::LoadResponse> LoadText(const Client& client,
                                          const std::string& document,
                                          const std::string& language,
                                          std::string_view text,
                                          double epsilon = 0.7);
std::string Exported(const Client& client, const std::string& document);

// The state of a tree with this text, whose batches go to `apply`.
TreeState StateOf(
    const std::string& xml,
    absl::FunctionRef<absl::StatusOr<v1::ApplyResponse>(v1::ApplyRequest&)>
        apply);
TreeState StateOf(const Client& client, const std::string& document);

}  // namespace hedgerow::testing

#endif  // HEDGEROW_TESTS_SERVER_PROGRAMS_TREE_MODEL_H_
