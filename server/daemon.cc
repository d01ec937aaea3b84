#include "server/daemon.h"

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <memory>
#include <sstream>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/status.h"
#include "proto/endpoint.h"
#include "server/log.h"
#include "server/registry.h"
#include "server/rpc/monitor.h"
#include "server/rpc/server.h"
#include "server/store/sqlite_store.h"

namespace hedgerow::server {
namespace {

// Empty only if `path` is.
absl::StatusOr<std::string> ReadSecret(const char* flag,
                                       const std::string& path) {
  if (path.empty()) return "";
  std::ostringstream content;
  if (content << std::ifstream(path, std::ios::binary).rdbuf()) {
    return content.str();
  }
  return absl::InvalidArgumentError(absl::StrCat(
      flag, " ", path,
      " is missing, empty or unreadable; check the path and its permissions"));
}

absl::StatusOr<ListenOptions> ListenOptionsOf(const DaemonOptions& options) {
  RETURN_IF_ERROR(CheckAddress("--listen", options.listen));
  ListenOptions listen{options.listen};
  ASSIGN_OR_RETURN(listen.token,
                   ReadSecret("--token-file", options.token_file));
  listen.token = TokenIn(listen.token);
  if (!options.token_file.empty() &&
      (listen.token.empty() || listen.token.size() > 4096 ||
       !std::all_of(listen.token.begin(), listen.token.end(),
                    absl::ascii_isgraph))) {
    return absl::InvalidArgumentError(absl::StrCat(
        options.token_file,
        " must hold one token of up to 4096 ASCII characters, without spaces"));
  }
  ASSIGN_OR_RETURN(listen.certificate_chain,
                   ReadSecret("--tls-cert", options.certificate_file));
  ASSIGN_OR_RETURN(listen.private_key,
                   ReadSecret("--tls-key", options.key_file));
  if (!options.certificate_file.empty() &&
      !(absl::StrContains(listen.certificate_chain, "CERTIFICATE-----") &&
        absl::StrContains(listen.private_key, "PRIVATE KEY-----"))) {
    return absl::InvalidArgumentError(
        "--tls-cert must name a PEM certificate and --tls-key its PEM key; "
        "check that they are not swapped");
  }
  if (!IsLoopback(options.listen) && !options.insecure &&
      (listen.token.empty() || listen.certificate_chain.empty())) {
    return absl::InvalidArgumentError(absl::StrCat(
        options.listen,
        " is beyond loopback, so it needs --token-file, --tls-cert and "
        "--tls-key; or give --insecure"));
  }
  return listen;
}

absl::StatusOr<std::string> DataFolder(const DaemonOptions& options) {
  if (!options.data_folder.empty()) return options.data_folder;
  const char* data = std::getenv("XDG_DATA_HOME");
  if (data != nullptr && *data == '/') return absl::StrCat(data, "/hedgerow");
  const char* home = std::getenv("HOME");
  if (home != nullptr && *home != '\0') {
    return absl::StrCat(home, "/.local/share/hedgerow");
  }
  return absl::InvalidArgumentError(
      "HOME is not set; give --data-dir or --in-memory");
}

absl::StatusOr<std::unique_ptr<Registry>> OpenRegistry(
    const DaemonOptions& options) {
  if (options.in_memory) return Registry::Open(options.host, nullptr);
  ASSIGN_OR_RETURN(const std::string folder, DataFolder(options));
  ASSIGN_OR_RETURN(auto store, OpenSqliteStore(folder));
  Log(LogLevel::kInfo, "reading the store in " + folder);
  auto registry = Registry::Open(options.host, std::move(store));
  if (registry.ok()) return registry;
  const absl::Status& status = registry.status();
  return absl::Status(status.code(),
                      absl::StrCat("the store ", folder, "/", kStoreFileName,
                                   absl::IsResourceExhausted(status)
                                       ? " needs a greater --max-memory: "
                                       : " is damaged or unreadable: ",
                                   status.message()));
}

absl::Status Serve(const DaemonOptions& options) {
  ASSIGN_OR_RETURN(const ListenOptions listen, ListenOptionsOf(options));
  if (!options.metrics_listen.empty()) {
    RETURN_IF_ERROR(CheckAddress("--metrics-listen", options.metrics_listen));
  }
  // Threads inherit the mask, which leaves these signals to sigwait.
  sigset_t stop;
  sigemptyset(&stop);
  sigaddset(&stop, SIGTERM);
  sigaddset(&stop, SIGINT);
  pthread_sigmask(SIG_BLOCK, &stop, nullptr);
  // A closed log or a file size limit must give errors, not end the server.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);

  ASSIGN_OR_RETURN(const auto registry, OpenRegistry(options));
  std::unique_ptr<Monitor> monitor;
  if (!options.metrics_listen.empty()) {
    ASSIGN_OR_RETURN(monitor,
                     Monitor::Start(options.metrics_listen, *registry));
  }
  ASSIGN_OR_RETURN(const auto server,
                   Server::Start(listen, *registry, monitor.get()));
  absl::PrintF("listening on %s:%d\n", HostOf(options.listen), server->port());
  if (monitor) {
    absl::PrintF("metrics on %s:%d\n", HostOf(options.metrics_listen),
                 monitor->port());
  }
  std::fflush(stdout);

  int signal = 0;
  sigwait(&stop, &signal);
  Log(LogLevel::kInfo, "finishing the calls under way");
  if (!server->Drain(std::chrono::duration<double>(options.drain_seconds))) {
    Log(LogLevel::kWarn, "cancelling the calls that outlast --drain-timeout");
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status RunDaemon(const DaemonOptions& options) {
  if (options.backup_folder.empty()) return Serve(options);
  ASSIGN_OR_RETURN(const std::string folder, DataFolder(options));
  RETURN_IF_ERROR(BackUpSqliteStore(folder, options.backup_folder));
  absl::PrintF("backed up %s to %s\n", folder, options.backup_folder);
  return absl::OkStatus();
}

}  // namespace hedgerow::server
