// What a command of `hedgerow` declares, and what it is given to run.

#ifndef HEDGEROW_CLIENT_CLI_COMMAND_H_
#define HEDGEROW_CLIENT_CLI_COMMAND_H_

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "client/client.h"

namespace hedgerow::cli {

enum class Exit {
  kDone = 0,
  kInvalid = 1,
  kRefused = 2,
  kUnreadableDocument = 3,
  kBadLanguage = 4,
  kNoServer = 5,
};

inline Exit ExitFor(bool valid) { return valid ? Exit::kDone : Exit::kInvalid; }

// "DOC" is positional, "--root" an option. A value named FILE or DIR is a path;
// any other must be UTF-8.
struct Parameter {
  enum Use { kRequired, kOptional, kRepeated, kFlag };
  std::string name;
  Use use;
  std::string help;
  std::string value_name;  // Of an option that takes a value.

  bool IsOption() const { return name.starts_with('-'); }
  bool IsPath() const {
    return name == "FILE" || value_name == "FILE" || value_name == "DIR";
  }
};

// The parsed command line, by parameter name, and the server that it names.
class Invocation {
 public:
  using Values = std::map<std::string, std::vector<std::string>>;
  explicit Invocation(Values values) : values_(std::move(values)) {}

  bool Has(const std::string& name) const { return values_.contains(name); }
  // Empty if not given.
  std::string Text(const std::string& name) const;
  std::vector<std::string> All(const std::string& name) const;
  // Unset if not given; INVALID_ARGUMENT if it is no such number.
  absl::StatusOr<std::optional<uint64_t>> Number(const std::string& name) const;
  absl::StatusOr<std::optional<double>> Real(const std::string& name) const;

  bool json() const { return Has("--json"); }
  bool UsesTls() const;
  // gRPC starts only here, so commands that need no server start quickly.
  absl::StatusOr<std::unique_ptr<Client>> Connect() const;
  // The same, but its calls give up soon: nobody waits long for a hint.
  absl::StatusOr<std::unique_ptr<Client>> ConnectForHints() const;

 private:
  absl::StatusOr<ClientOptions> Options() const;

  Values values_;
};

struct Command {
  std::string name;  // One word, or a group's word and another.
  std::string summary;
  std::string example;  // What follows "hedgerow".
  std::vector<Parameter> parameters;
  // An error is printed, and gives the exit status.
  absl::StatusOr<Exit> (*run)(const Invocation&);
  bool prints_only_json = false;  // With or without --json, errors included.

  // Whether its DOC or NAME must be new.
  bool MakesName() const {
    return name == "create" || name == "load" || name == "language add";
  }
};

// Parameters that several commands take.
Parameter DocumentParameter();
Parameter TextParameter();
Parameter AlgorithmParameter();
Parameter EpsilonParameter();
Parameter EncodingParameter();
Parameter StartParameter();
Parameter AllowParameter();
// Those that every command takes.
std::vector<Parameter> GlobalParameters();
// A command's own, and then the global ones.
std::vector<Parameter> ParametersOf(const Command& command);
// Null if there is none.
const Parameter* FindParameter(const std::vector<Parameter>& parameters,
                               const std::string& name);

}  // namespace hedgerow::cli

#endif  // HEDGEROW_CLIENT_CLI_COMMAND_H_
