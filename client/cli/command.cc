#include "client/cli/command.h"

#include <cmath>
#include <cstdlib>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "client/files.h"
#include "core/base/status.h"
#include "proto/endpoint.h"

namespace hedgerow::cli {
namespace {

std::string OrVariable(const std::string& given, const char* variable) {
  const char* value = std::getenv(variable);
  return given.empty() && value != nullptr ? value : given;
}

absl::Status NotA(const char* wanted, const std::string& name,
                  const std::string& text) {
  return absl::InvalidArgumentError(
      absl::StrFormat(R"(%s must be %s, not "%s")", name, wanted, text));
}

}  // namespace

std::string Invocation::Text(const std::string& name) const {
  return Has(name) ? values_.at(name).back() : "";
}

std::vector<std::string> Invocation::All(const std::string& name) const {
  return Has(name) ? values_.at(name) : std::vector<std::string>();
}

absl::StatusOr<std::optional<uint64_t>> Invocation::Number(
    const std::string& name) const {
  if (!Has(name)) return std::nullopt;
  uint64_t number = 0;
  if (absl::SimpleAtoi(Text(name), &number)) return number;
  return NotA("a whole number, 0 or more", name, Text(name));
}

absl::StatusOr<std::optional<double>> Invocation::Real(
    const std::string& name) const {
  if (!Has(name)) return std::nullopt;
  double real = 0;
  if (absl::SimpleAtod(Text(name), &real) && std::isfinite(real)) return real;
  return NotA("a number such as 0.5", name, Text(name));
}

bool Invocation::UsesTls() const {
  return Has("--tls") ||
         !OrVariable(Text("--tls-ca"), "HEDGEROW_TLS_CA").empty();
}

absl::StatusOr<std::unique_ptr<Client>> Invocation::Connect() const {
  ASSIGN_OR_RETURN(ClientOptions options, Options());
  return std::make_unique<Client>(std::move(options));
}

absl::StatusOr<std::unique_ptr<Client>> Invocation::ConnectForHints() const {
  ASSIGN_OR_RETURN(ClientOptions options, Options());
  options.timeout = absl::Seconds(2);
  return std::make_unique<Client>(std::move(options));
}

absl::StatusOr<ClientOptions> Invocation::Options() const {
  ClientOptions options;
  const std::string address = OrVariable(Text("--server"), "HEDGEROW_SERVER");
  if (!address.empty()) options.address = address;
  RETURN_IF_ERROR(
      CheckAddress(Text("--server").empty() ? "HEDGEROW_SERVER" : "--server",
                   options.address));

  if (Has("--token-file")) {
    ASSIGN_OR_RETURN(options.token, ReadWholeFile(Text("--token-file")));
  } else {
    options.token = OrVariable("", "HEDGEROW_TOKEN");
  }
  options.token = TokenIn(options.token);

  const std::string roots = OrVariable(Text("--tls-ca"), "HEDGEROW_TLS_CA");
  options.tls = UsesTls();
  if (!roots.empty()) {
    ASSIGN_OR_RETURN(options.trusted_certificates, ReadWholeFile(roots));
    if (!absl::StrContains(options.trusted_certificates, "BEGIN CERTIFICATE")) {
      return absl::InvalidArgumentError(
          roots +
          " holds no PEM certificate; name the file that hedgerowd has as "
          "--tls-cert, or its authority's");
    }
  }

  ASSIGN_OR_RETURN(const std::optional<double> seconds, Real("--timeout"));
  if (seconds) {
    if (*seconds <= 0) return NotA("above 0", "--timeout", Text("--timeout"));
    options.timeout = absl::Seconds(*seconds);
  }
  return options;
}

Parameter DocumentParameter() {
  return {"DOC", Parameter::kRequired, "The document's name"};
}

Parameter TextParameter() {
  return {"TEXT", Parameter::kRequired,
          "Put -- before it if it begins with a dash"};
}

Parameter AlgorithmParameter() {
  return {"--algorithm", Parameter::kOptional,
          "auto (default), zones, fixed-zones, all-pairs, vpl, dcfl, cfl, rope "
          "or earley",
          "NAME"};
}

Parameter EpsilonParameter() {
  return {"--epsilon", Parameter::kOptional,
          "As in the algorithm's theorem (default: 0.7)", "E"};
}

Parameter EncodingParameter() {
  return {"--encoding", Parameter::kOptional,
          "The file's encoding (default: as the file says, else UTF-8)", "E"};
}

Parameter StartParameter() {
  return {"--start", Parameter::kOptional,
          "An ABNF start rule (default: the first) or a DTD's root element "
          "(default: any)",
          "RULE"};
}

Parameter AllowParameter() {
  return {"--allow", Parameter::kRepeated,
          "Also read the entities and modules that lie under this folder",
          "DIR"};
}

std::vector<Parameter> GlobalParameters() {
  return {
      {"--server", Parameter::kOptional,
       "Default: $HEDGEROW_SERVER, else 127.0.0.1:7411", "ADDR"},
      {"--json", Parameter::kFlag, "Print one line of JSON for each reply"},
      {"--token-file", Parameter::kOptional,
       "Holds the bearer token (default: the token in $HEDGEROW_TOKEN)",
       "FILE"},
      {"--tls", Parameter::kFlag, "Use TLS with the system's certificates"},
      {"--tls-ca", Parameter::kOptional,
       "Use TLS with this certificate (default: $HEDGEROW_TLS_CA)", "FILE"},
      {"--timeout", Parameter::kOptional, "Give up a call after this long",
       "SECONDS"},
  };
}

std::vector<Parameter> ParametersOf(const Command& command) {
  std::vector<Parameter> all = GlobalParameters();
  all.insert(all.begin(), command.parameters.begin(), command.parameters.end());
  return all;
}

const Parameter* FindParameter(const std::vector<Parameter>& parameters,
                               const std::string& name) {
  for (const Parameter& parameter : parameters) {
    if (parameter.name == name) return &parameter;
  }
  return nullptr;
}

}  // namespace hedgerow::cli
