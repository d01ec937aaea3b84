// hedgerowd's flags.

#include <algorithm>
#include <cstdio>
#include <exception>
#include <map>
#include <string>
#include <vector>

#include "CLI/App.hpp"
#include "CLI/Config.hpp"
#include "CLI/Formatter.hpp"
#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/strip.h"
#include "absl/synchronization/mutex.h"
#include "core/base/spelling.h"
#include "core/base/status.h"
#include "server/daemon.h"
#include "server/log.h"

namespace hedgerow::server {
namespace {

constexpr int kRefused = 2;
constexpr uint64_t kLeastMessageSize = uint64_t{128} << 10;

// Turns "1.5G", "64MB" or "64 MiB" into bytes, in powers of 1024.
std::string ToBytes(std::string& text) {
  const std::string lower = absl::AsciiStrToLower(text);
  absl::string_view rest = lower;
  if (!absl::ConsumeSuffix(&rest, "ib")) absl::ConsumeSuffix(&rest, "b");
  double unit = 1;
  if (const size_t power = rest.empty()
                               ? std::string::npos
                               : std::string_view("kmgt").find(rest.back());
      power != std::string::npos) {
    unit = static_cast<double>(uint64_t{1024} << (10 * power));
    rest.remove_suffix(1);
  }
  double count = 0;
  if (!absl::SimpleAtod(rest, &count) ||
      !(count * unit >= 1 && count * unit <= 0x1p60)) {
    return "expected a size such as 512M or 8GiB, not " + text;
  }
  text = std::to_string(static_cast<uint64_t>(count * unit));
  return "";
}

// CLI11's own ranges print their other end, in up to 309 digits.
template <typename Number>
CLI::Validator AtLeast(Number least, const char* wanted) {
  return CLI::Validator(
      [=](const std::string& text) {
        Number value{};
        return CLI::detail::lexical_cast(text, value) && value >= least
                   ? ""
                   : absl::StrCat("expected ", wanted, ", not ", text);
      },
      "");
}

CLI::Validator Count() { return AtLeast<int64_t>(1, "a whole number above 0"); }

void DeclareLimits(CLI::App& app, Limits& limits) {
  const auto count = [&](const char* flag, uint64_t& value, const char* help) {
    return app.add_option(flag, value, help)
        ->group("Limits")
        ->type_name("N")
        ->capture_default_str()
        ->check(Count());
  };
  const auto size = [&](const char* flag, uint64_t& value, const char* help) {
    return count(flag, value, help)
        ->type_name("SIZE")
        ->default_str(FormatBytes(static_cast<double>(value)))
        ->transform(CLI::Validator(ToBytes, ""));
  };
  size("--max-memory", limits.max_memory, "Memory of all documents together");
  size("--max-document-size", limits.max_document_size,
       "Bytes of a load; under edits, nodes or code points");
  size("--max-message-size", limits.max_message_size,
       "Bytes of one request, at least 128K")
      ->check(AtLeast(kLeastMessageSize, "a size of 128K or more"));
  count("--max-batch-size", limits.max_batch_size, "Operations of one batch");
  count("--max-states", limits.max_states, "States of a language's automaton");
  count("--max-streams", limits.max_streams,
        "Open Load, Export, Edit and Watch calls");
  count("--watch-history", limits.watch_history,
        "Revisions of a document kept for watchers");
}

void Declare(CLI::App& app, DaemonOptions& options) {
  // An unset shell variable must not turn a guard off.
  const CLI::Validator not_empty(
      [](const std::string& value) { return value.empty() ? "is empty" : ""; },
      "");
  const auto text = [&](const char* flag, const char* type, std::string& value,
                        const char* help) {
    return app.add_option(flag, value, help)->type_name(type)->check(not_empty);
  };
  text("--listen", "HOST:PORT", options.listen, "Port 0 picks a free one")
      ->capture_default_str();
  auto* in_memory = app.add_flag("--in-memory", options.in_memory,
                                 "Store nothing; all is lost at exit");
  text("--data-dir", "DIR", options.data_folder,
       "The store's folder (default: ~/.local/share/hedgerow)")
      ->excludes(in_memory);
  text("--backup-to", "DIR", options.backup_folder,
       "Copy the store, which a server may be using, and exit")
      ->excludes(in_memory);
  app.add_option("--snapshot-after", options.host.snapshot_after,
                 "Take a snapshot after at most so many revisions")
      ->type_name("N")
      ->check(Count());
  text("--token-file", "FILE", options.token_file,
       "Holds the bearer token that calls must carry");
  auto* certificate = text("--tls-cert", "FILE", options.certificate_file,
                           "The certificate chain, in PEM");
  certificate->needs(
      text("--tls-key", "FILE", options.key_file, "Its private key, in PEM")
          ->needs(certificate));
  app.add_flag("--insecure", options.insecure,
               "Listen beyond loopback even without TLS and a token");
  text("--metrics-listen", "HOST:PORT", options.metrics_listen,
       "Serve Prometheus metrics at /metrics");
  app.add_option("--drain-timeout", options.drain_seconds,
                 "How long calls may take to finish after SIGTERM")
      ->type_name("SECONDS")
      ->capture_default_str()
      ->check(AtLeast(0.0, "a number of seconds such as 20"));
  app.add_flag_callback(
      "--check-pram", [&] { options.host.mode = pram::Mode::kChecked; },
      "Check every step of the simulated machine; much slower");
  DeclareLimits(app, options.host.limits);
}

// Empty if no flag is close to `name`, which has no dashes.
std::string FlagMeant(const CLI::App& app, const std::string& name) {
  if (name == "port" || name == "host" || name == "server") return "--listen";
  std::vector<std::string> flags;
  for (const CLI::Option* option : app.get_options()) {
    if (option->check_lname(name)) return option->get_name();
    flags.push_back(option->get_name());
  }
  return NearestName("--" + name, flags);
}

std::string UsageError(const CLI::App& app, const CLI::ParseError& error) {
  const std::vector<std::string> surplus = app.remaining();
  if (surplus.empty()) return error.what();
  const std::string word = surplus[0].substr(0, surplus[0].find('='));
  const size_t dashes = std::min(word.size(), word.find_first_not_of('-'));
  if (dashes == 0) {
    return absl::StrCat("\"", word,
                        "\" is no option; commands go to `hedgerow`");
  }
  const std::string meant = FlagMeant(app, word.substr(dashes));
  return absl::StrCat("there is no option ", word,
                      meant.empty() ? "" : "; did you mean " + meant + "?");
}

int Main(int argc, char** argv) {
  CLI::App app("Hedgerow's server.", "hedgerowd");
  app.footer("Example:\n  hedgerowd --in-memory --listen 127.0.0.1:7411");
  app.set_version_flag("--version", "hedgerowd " HEDGEROW_VERSION);
  DaemonOptions options;
  Declare(app, options);
  const std::map<std::string, LogLevel> levels = {{"debug", LogLevel::kDebug},
                                                  {"info", LogLevel::kInfo},
                                                  {"warn", LogLevel::kWarn},
                                                  {"error", LogLevel::kError},
                                                  {"off", LogLevel::kOff}};
  std::string level = "info";
  app.add_option("--log-level", level, "Of the log on standard error")
      ->type_name("LEVEL")
      ->capture_default_str()
      ->check(CLI::IsMember(levels));
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() == 0) return app.exit(error);
    absl::FPrintF(stderr,
                  "hedgerowd: %s\n`hedgerowd --help` lists the options.\n",
                  UsageError(app, error));
    return kRefused;
  }
  SetLogLevel(levels.at(level));
  const absl::Status status = RunDaemon(options);
  if (status.ok()) return 0;
  absl::FPrintF(stderr, "hedgerowd: %s\n", status.message());
  if (absl::IsDataLoss(status)) {
    std::fputs(
        "The store is untouched. Give --data-dir a backup's folder, or a new "
        "one.\n",
        stderr);
  }
  return kRefused;
}

}  // namespace
}  // namespace hedgerow::server

int main(int argc, char** argv) try {
  // Debian's Abseil would update one global graph at each of gRPC's locks.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  return hedgerow::server::Main(argc, argv);
} catch (const std::exception& error) {
  std::fprintf(stderr, "hedgerowd: %s\n", error.what());
  return EXIT_FAILURE;
}
