#include "client/cli/shell/line_editor.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <clocale>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "core/base/utf8.h"

namespace hedgerow::cli {
namespace {

constexpr int kHistoryLines = 1000;
constexpr size_t kMostChoicesShown = 200;

std::string HistoryFile() {
  const char* state = std::getenv("XDG_STATE_HOME");
  const char* home = std::getenv("HOME");
  std::filesystem::path folder;
  if (state != nullptr && *state == '/') {
    folder = absl::StrCat(state, "/hedgerow");
  } else if (home != nullptr && *home != '\0') {
    folder = absl::StrCat(home, "/.local/state/hedgerow");
  }
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  return error ? "" : folder / "history";
}

const char* Prompt(EditLine* /*editor*/) { return "hedgerow> "; }

std::string InColumns(const std::vector<std::string>& choices) {
  const size_t shown = std::min(choices.size(), kMostChoicesShown);
  size_t width = 0;
  for (size_t i = 0; i < shown; ++i) {
    width = std::max(width, utf8::CountCodePoints(choices[i]) + 2);
  }
  winsize window{};
  ioctl(STDIN_FILENO, TIOCGWINSZ, &window);
  const size_t columns =
      std::max<size_t>(1, (window.ws_col == 0 ? 80 : window.ws_col) / width);
  std::string text;
  for (size_t i = 0; i < shown; ++i) {
    const bool ends_row = (i + 1) % columns == 0 || i + 1 == shown;
    absl::StrAppend(
        &text, choices[i],
        ends_row ? "\n"
                 : std::string(width - utf8::CountCodePoints(choices[i]), ' '));
  }
  if (shown < choices.size()) {
    absl::StrAppend(&text, "and ", choices.size() - shown, " more\n");
  }
  return text;
}

}  // namespace

LineEditor::LineEditor(Completer complete)
    : complete_(std::move(complete)),
      history_file_(HistoryFile()),
      history_(history_init()) {
  // libedit drops what the locale cannot decode, and all our text is UTF-8.
  std::setlocale(LC_CTYPE, "C.UTF-8");
  // A handler interrupts the read and, unlike SIG_IGN, is not inherited.
  struct sigaction interrupt {};
  interrupt.sa_handler = [](int) {};
  sigaction(SIGINT, &interrupt, nullptr);

  HistEvent event;
  history(history_, &event, H_SETSIZE, kHistoryLines);
  history(history_, &event, H_SETUNIQUE, 1);
  history(history_, &event, H_LOAD, history_file_.c_str());

  // With the output in a file, the prompt must still reach the terminal.
  editor_ = el_init("hedgerow", stdin,
                    isatty(STDOUT_FILENO) != 0 ? stdout : stderr, stderr);
  el_set(editor_, EL_CLIENTDATA, this);
  el_set(editor_, EL_PROMPT, Prompt);
  el_set(editor_, EL_EDITOR, "emacs");
  el_set(editor_, EL_SIGNAL, 1);
  el_set(editor_, EL_HIST, history, history_);
  // The narrow call would leak its copies of the two strings.
  el_wset(editor_, EL_ADDFN, L"complete", L"Complete the word", OnTab);
  for (const auto& [key, action] : {std::pair{"^I", "complete"},
                                    {"^R", "em-inc-search-prev"},
                                    {"^W", "ed-delete-prev-word"},
                                    {"\\e[3~", "ed-delete-next-char"},
                                    {"\\e[1~", "ed-move-to-beg"},
                                    {"\\e[4~", "ed-move-to-end"}}) {
    el_set(editor_, EL_BIND, key, action, nullptr);
  }
  el_source(editor_, nullptr);  // ~/.editrc
}

LineEditor::~LineEditor() {
  el_end(editor_);
  history_end(history_);
}

std::optional<std::string> LineEditor::ReadLine() {
  int count = 0;
  const char* typed = el_gets(editor_, &count);
  if (typed == nullptr) {
    const bool interrupted = count < 0 && errno == EINTR;
    std::fputc('\n', stderr);
    return interrupted ? std::optional<std::string>("") : std::nullopt;
  }
  const std::string line(absl::StripSuffix(typed, "\n"));
  if (!absl::StripAsciiWhitespace(line).empty()) {
    HistEvent event;
    history(history_, &event, H_ENTER, line.c_str());
    history(history_, &event, H_SAVE, history_file_.c_str());
  }
  return line;
}

unsigned char LineEditor::OnTab(EditLine* editor, int /*key*/) {
  const LineEditor* self = nullptr;
  el_get(editor, EL_CLIENTDATA, &self);
  const LineInfo& line = *el_line(editor);
  const Completion completion = self->complete_({line.buffer, line.cursor});
  if (!completion.insertion.empty()) {
    el_insertstr(editor, completion.insertion.c_str());
    return CC_REFRESH;
  }
  if (completion.choices.size() < 2) return CC_REFRESH_BEEP;
  std::fputs(("\n" + InColumns(completion.choices)).c_str(), stderr);
  return CC_REDISPLAY;
}

}  // namespace hedgerow::cli
