// The life of hedgerowd, from its flags to its exit.

#ifndef HEDGEROW_SERVER_DAEMON_H_
#define HEDGEROW_SERVER_DAEMON_H_

#include <string>

#include "absl/status/status.h"
#include "server/host.h"

namespace hedgerow::server {

// Empty strings stand for flags that were not given.
struct DaemonOptions {
  std::string listen = "127.0.0.1:7411";
  std::string metrics_listen;
  std::string data_folder;
  bool in_memory = false;
  std::string backup_folder;
  std::string token_file;
  std::string certificate_file;
  std::string key_file;
  bool insecure = false;
  double drain_seconds = 20;
  HostOptions host;
};

// Serves until SIGTERM or SIGINT, or writes the backup. Call it before any
// other thread starts.
absl::Status RunDaemon(const DaemonOptions& options);

}  // namespace hedgerow::server

#endif  // HEDGEROW_SERVER_DAEMON_H_
