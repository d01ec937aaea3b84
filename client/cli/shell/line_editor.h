// A terminal's prompt on libedit, with completion and a history that is kept.

#ifndef HEDGEROW_CLIENT_CLI_SHELL_LINE_EDITOR_H_
#define HEDGEROW_CLIENT_CLI_SHELL_LINE_EDITOR_H_

#include <histedit.h>

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "client/cli/shell/completion.h"

namespace hedgerow::cli {

// At most one at a time. From its start on, Ctrl-C does not end this process.
class LineEditor {
 public:
  using Completer = std::function<Completion(std::string_view line)>;

  explicit LineEditor(Completer complete);
  LineEditor(const LineEditor&) = delete;
  LineEditor& operator=(const LineEditor&) = delete;
  ~LineEditor();

  // Empty after Ctrl-C, and unset at the end of the input.
  std::optional<std::string> ReadLine();

 private:
  static unsigned char OnTab(EditLine* editor, int key);

  const Completer complete_;
  const std::string history_file_;  // Empty if there is no place for one.
  History* const history_;
  EditLine* editor_ = nullptr;
};

}  // namespace hedgerow::cli

#endif  // HEDGEROW_CLIENT_CLI_SHELL_LINE_EDITOR_H_
