#include "tests/server/programs/tree_model.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "client/json.h"
#include "core/base/status.h"
#include "tests/support/environment.h"

namespace hedgerow::testing {
namespace {

constexpr uint32_t kNone = ReferenceTree::kNone;

// The elements alone, each with an end tag.
std::string Tags(const std::string& xml) {
  std::string tags;
  for (const absl::string_view piece : absl::StrSplit(xml, '<')) {
    if (piece.empty() || piece.front() == '?') continue;
    const auto tag = piece.substr(0, piece.find('>'));
    const auto name = tag.substr(0, tag.size() - 1);
    tags += tag.back() == '/' ? absl::StrCat("<", name, "></", name, ">")
                              : absl::StrCat("<", tag, ">");
  }
  return tags;
}

uint32_t LabelNumber(const std::string& label) { return label[1] - '0'; }

}  // namespace

TreeModel::TreeModel(TreeShape shape, uint32_t size, bool permuting,
                     std::mt19937_64& random)
    : automaton_(RandomTreeAutomaton(4, kLabels, permuting, random)),
      tree_(RandomTree(shape, size, kLabels, random)),
      steady_size_(size) {}

v1::AddLanguageRequest TreeModel::LanguageRequest(
    const std::string& name) const {
  v1::AddLanguageRequest request;
  request.set_name(name);
  request.mutable_file()->set_name("random.json");
  request.mutable_file()->set_content(AutomatonFile(automaton_));
  return request;
}

std::string TreeModel::Xml() const {
  std::string xml;
  std::vector<uint32_t> open;
  const auto close_until = [&](uint32_t parent) {
    for (; !open.empty() && open.back() != parent; open.pop_back()) {
      absl::StrAppend(&xml, "</l", tree_[open.back()].label, ">");
    }
  };
  for (const uint32_t node : tree_.Preorder()) {
    close_until(tree_[node].parent);
    absl::StrAppend(&xml, "<l", tree_[node].label, ">");
    open.push_back(node);
  }
  close_until(kNone);
  return xml;
}

absl::Status TreeModel::Install(const Client& client, const std::string& name,
                                double epsilon) const {
  RETURN_IF_ERROR(client.AddLanguage(LanguageRequest(name)).status());
  return LoadText(client, name, name, Xml(), epsilon).status();
}

Change TreeModel::MakeRandomChange(int edits, std::mt19937_64& random) {
  Change change;
  Apply(change);
  while (edits-- > 0) Edit(change.emplace_back(RandomEdit(random)));
  return change;
}

void TreeModel::Apply(const Change& change) {
  ++revision_;
  added_ = 0;
  for (const v1::Operation& edit : change) Edit(edit);
}

uint64_t TreeModel::RandomNode(std::mt19937_64& random) const {
  return tree_.living()[random() % tree_.living().size()] + 1;
}

bool TreeModel::IsValid(uint64_t node) const {
  return tree_.Verdicts(automaton_)[node - 1];
}

TreeState TreeModel::State() const {
  TreeState state{revision_, Xml()};
  const std::vector<bool> verdicts = tree_.Verdicts(automaton_);
  for (uint32_t node = 0; node < tree_.numbered(); ++node) {
    state.verdicts += !tree_.IsLiving(node) ? '-' : verdicts[node] ? 'v' : 'i';
  }
  return state;
}

v1::Operation TreeModel::RandomEdit(std::mt19937_64& random) const {
  const uint64_t node = RandomNode(random);
  const uint32_t parent = tree_[node - 1].parent;
  const std::string label = absl::StrCat("l", 1 + random() % kLabels);
  v1::Operation edit;
  if (random() % 2 == 0) {
    edit.mutable_relabel()->set_node(node);
    edit.mutable_relabel()->set_label(label);
  } else if (parent != kNone && tree_.living().size() > steady_size_ &&
             tree_.Preorder(node - 1).size() <= steady_size_ / 8) {
    edit.mutable_delete_()->set_node(node);
  } else {
    v1::AddChildRequest& add = *edit.mutable_add_child();
    const bool as_sibling = parent != kNone && random() % 2 == 0;
    add.set_parent(as_sibling ? parent + 1 : node);
    if (as_sibling) add.set_before(node);
    add.set_label(label);
  }
  return edit;
}

void TreeModel::Edit(const v1::Operation& edit) {
  if (edit.has_relabel()) {
    tree_.Relabel(edit.relabel().node() - 1,
                  LabelNumber(edit.relabel().label()));
  } else if (edit.has_delete_()) {
    tree_.Delete(edit.delete_().node() - 1);
  } else {
    const v1::AddChildRequest& add = edit.add_child();
    added_ = 1 + tree_.AddChild(add.parent() - 1,
                                add.has_before() ? add.before() - 1 : kNone,
                                LabelNumber(add.label()));
  }
}

v1::Operation Op(const std::string& json) {
  const absl::StatusOr<v1::Operation> operation = ParseOperation(json);
  EXPECT_OK(operation);
  return operation.value_or(v1::Operation());
}

v1::ApplyRequest BatchOf(const std::string& document, const Change& change) {
  v1::ApplyRequest request;
  request.set_document(document);
  request.mutable_operations()->Assign(change.begin(), change.end());
  return request;
}

absl::StatusOr<v1::LoadResponse> LoadText(const Client& client,
                                          const std::string& document,
                                          const std::string& language,
                                          std::string_view text,
                                          double epsilon) {
  v1::LoadRequest header;
  header.set_document(document);
  header.set_language(language);
  header.set_epsilon(epsilon);
  return client.Load(header, [&] { return std::exchange(text, {}); });
}

std::string Exported(const Client& client, const std::string& document) {
  std::string text;
  EXPECT_OK(client.Export(document, [&](std::string_view piece) {
    text += piece;
    return absl::OkStatus();
  }));
  return text;
}

TreeState StateOf(
    const std::string& xml,
    absl::FunctionRef<absl::StatusOr<v1::ApplyResponse>(v1::ApplyRequest&)>
        apply) {
  v1::ApplyRequest request =
      BatchOf("", {Op(R"({"addChild": {"parent": 1, "label": "l1"}})")});
  request.set_dry_run(true);
  const auto trial = apply(request);
  EXPECT_OK(trial);
  if (!trial.ok()) return {};
  TreeState state{trial->revision(), Tags(xml)};
  for (uint64_t node = 1; node < trial->node(); ++node) {
    request.mutable_operations(0)->mutable_query()->set_node(node);
    const auto answer = apply(request);
    state.verdicts += absl::IsNotFound(answer.status()) ? '-'
                      : !answer.ok()                    ? '?'
                      : answer->steps(0).valid()        ? 'v'
                                                        : 'i';
  }
  return state;
}

TreeState StateOf(const Client& client, const std::string& document) {
  return StateOf(Exported(client, document), [&](v1::ApplyRequest& request) {
    request.set_document(document);
    return client.Apply(request);
  });
}

}  // namespace hedgerow::testing
