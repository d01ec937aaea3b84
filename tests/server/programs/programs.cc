#include "tests/server/programs/programs.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <thread>
#include <utility>

#include "core/base/status.h"
#include "tests/support/environment.h"

namespace hedgerow::testing {
namespace {

// A program that is silent for so long hangs.
constexpr int kSilenceMilliseconds = 300'000;

std::vector<char*> Pointers(Words& words) {
  std::vector<char*> pointers;
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  return pointers;
}

Words ServerCommand(Words flags) {
  if (std::find(flags.begin(), flags.end(), "--listen") == flags.end()) {
    flags.insert(flags.end(), {"--listen", "127.0.0.1:0"});
  }
  flags.insert(flags.begin(), ProgramPath("hedgerowd"));
  return flags;
}

}  // namespace

TempFolder::TempFolder()
    : path_(std::filesystem::temp_directory_path() / "hedgerow-XXXXXX") {
  HEDGEROW_CHECK(mkdtemp(path_.data()) != nullptr);
}

TempFolder::~TempFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string TempFolder::Path(const std::string& name) const {
  return name.empty() ? path_ : path_ + "/" + name;
}

std::string TempFolder::Write(const std::string& name,
                              std::string_view bytes) const {
  const std::filesystem::path path = Path(name);
  std::filesystem::create_directories(path.parent_path());
  std::ofstream(path, std::ios::binary) << bytes;
  return path;
}

std::string ProgramPath(const std::string& name) {
  return HEDGEROW_PROGRAMS_DIR "/" + name;
}

Process::Process(const Words& command, const Words& variables) {
  std::signal(SIGPIPE, SIG_IGN);
  Words arguments = command;
  Words environment = variables;
  for (char** variable = environ; *variable != nullptr; ++variable) {
    if (!std::string_view(*variable).starts_with("HEDGEROW_")) {
      environment.emplace_back(*variable);
    }
  }
  const std::vector<char*> argv = Pointers(arguments);
  const std::vector<char*> envp = Pointers(environment);
  std::array<int, 2> in{};
  std::array<int, 2> out{};
  const int errors = open(folder_.Path("errors").c_str(),
                          O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
  HEDGEROW_CHECK(errors >= 0 && pipe2(in.data(), O_CLOEXEC) == 0 &&
                 pipe2(out.data(), O_CLOEXEC) == 0);
  id_ = fork();
  HEDGEROW_CHECK(id_ >= 0);
  if (id_ == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    dup2(in[0], STDIN_FILENO);
    dup2(out[1], STDOUT_FILENO);
    dup2(errors, STDERR_FILENO);
    execvpe(argv[0], argv.data(), envp.data());
    _exit(127);
  }
  for (const int childs : {in[0], out[1], errors}) close(childs);
  input_ = in[1];
  output_ = out[0];
}

Process::~Process() {
  Signal(SIGKILL);
  Wait();
  CloseInput();
  close(output_);
}

void Process::Write(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t written = write(input_, bytes.data(), bytes.size());
    if (written < 0) return;
    bytes.remove_prefix(written);
  }
}

void Process::CloseInput() {
  if (input_ >= 0) close(std::exchange(input_, -1));
}

bool Process::ReadMore() {
  pollfd source = {output_, POLLIN, 0};
  HEDGEROW_CHECK(poll(&source, 1, kSilenceMilliseconds) != 0);
  std::array<char, 1 << 16> buffer;
  const ssize_t count = read(output_, buffer.data(), buffer.size());
  if (count > 0) unread_.append(buffer.data(), count);
  return count > 0;
}

std::optional<std::string> Process::ReadLine() {
  while (unread_.find('\n') == std::string::npos) {
    if (!ReadMore()) return std::nullopt;
  }
  std::string line = unread_.substr(0, unread_.find('\n'));
  unread_.erase(0, line.size() + 1);
  return line;
}

std::string Process::ReadAll() {
  while (ReadMore()) {
  }
  return std::exchange(unread_, {});
}

std::string Process::Errors() const {
  return FileBytes(folder_.Path("errors"));
}

void Process::Signal(int signal) const {
  if (!status_) kill(id_, signal);
}

int Process::Wait() {
  if (!status_) {
    int status = 0;
    HEDGEROW_CHECK(waitpid(id_, &status, 0) == id_);
    status_ = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  }
  return *status_;
}

Finished RunProgram(const Words& command, std::string_view input,
                    const Words& variables) {
  Process process(command, variables);
  std::thread feeder([&] {
    process.Write(input);
    process.CloseInput();
  });
  std::string out = process.ReadAll();
  const int status = process.Wait();
  feeder.join();
  return {status, std::move(out), process.Errors()};
}

Finished RunHedgerow(Words words, std::string_view input,
                     const Words& variables) {
  words.insert(words.begin(), ProgramPath("hedgerow"));
  return RunProgram(words, input, variables);
}

TestServer::TestServer(Words flags, const Words& variables)
    : process_(ServerCommand(std::move(flags)), variables) {
  constexpr std::string_view kReady = "listening on ";
  const std::string line = process_.ReadLine().value_or("");
  EXPECT_TRUE(line.starts_with(kReady)) << process_.Errors();
  HEDGEROW_CHECK(line.starts_with(kReady));
  address_ = line.substr(kReady.size());
  client_ = std::make_unique<Client>(ClientOptions{address_});
}

TestServer::~TestServer() {
  client_.reset();
  if (!stopped_) {
    EXPECT_EQ(Stop(), 0) << process_.Errors();
  }
}

Finished TestServer::Run(Words words, std::string_view input) const {
  return RunHedgerow(std::move(words), input, {"HEDGEROW_SERVER=" + address_});
}

int TestServer::Stop(int signal) {
  stopped_ = true;
  process_.Signal(signal);
  process_.ReadAll();
  return process_.Wait();
}

}  // namespace hedgerow::testing
