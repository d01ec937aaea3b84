// Runs the real programs, on loopback and in temporary folders.

#ifndef HEDGEROW_TESTS_SERVER_PROGRAMS_PROGRAMS_H_
#define HEDGEROW_TESTS_SERVER_PROGRAMS_PROGRAMS_H_

#include <sys/types.h>

#include <csignal>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "client/client.h"

namespace hedgerow::testing {

using Words = std::vector<std::string>;

// Removed with all that it holds.
class TempFolder {
 public:
  TempFolder();
  TempFolder(const TempFolder&) = delete;
  ~TempFolder();

  std::string Path(const std::string& name = "") const;
  // Gives the file's path.
  std::string Write(const std::string& name, std::string_view bytes) const;

 private:
  std::string path_;
};

// The path of "hedgerow" or "hedgerowd".
std::string ProgramPath(const std::string& name);

// A child that is killed at this object's end, or that of the thread that made
// it. It sees no HEDGEROW_ variables but those given.
class Process {
 public:
  explicit Process(const Words& command, const Words& variables = {});
  Process(const Process&) = delete;
  ~Process();

  void Write(std::string_view bytes) const;
  void CloseInput();
  // Without its end. Unset if the output ends first.
  std::optional<std::string> ReadLine();
  std::string ReadAll();
  // Standard error so far.
  std::string Errors() const;
  void Signal(int signal) const;
  // The exit status, or 128 plus the signal.
  int Wait();
  pid_t id() const { return id_; }

 private:
  bool ReadMore();

  TempFolder folder_;
  pid_t id_ = 0;
  int input_ = -1;
  int output_ = -1;
  std::string unread_;
  std::optional<int> status_;
};

struct Finished {
  int status = 0;
  std::string out;
  std::string errors;
};

Finished RunProgram(const Words& command, std::string_view input = "",
                    const Words& variables = {});
Finished RunHedgerow(Words words, std::string_view input = "",
                     const Words& variables = {});

// A hedgerowd on a free port. Unless it was stopped before, its end sends
// SIGTERM and expects the exit status 0.
class TestServer {
 public:
  explicit TestServer(Words flags = {"--in-memory"},
                      const Words& variables = {});
  ~TestServer();

  const std::string& address() const { return address_; }
  Process& process() { return process_; }
  // With no token and no TLS.
  const Client& client() const { return *client_; }
  // Runs `hedgerow` against this server.
  Finished Run(Words words, std::string_view input = "") const;
  int Stop(int signal = SIGTERM);

 private:
  Process process_;
  std::string address_;
  std::unique_ptr<Client> client_;
  bool stopped_ = false;
};

}  // namespace hedgerow::testing

#endif  // HEDGEROW_TESTS_SERVER_PROGRAMS_PROGRAMS_H_
