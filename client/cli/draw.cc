// `hedgerow draw`. Graphviz runs as a program, so no other command loads it.

#include <sys/mman.h>

#include <algorithm>
#include <cerrno>
#include <string>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "client/cli/child.h"
#include "client/cli/commands.h"
#include "client/cli/output.h"
#include "core/base/status.h"

namespace hedgerow::cli {
namespace {

absl::Status WriteAsSvg(const std::string& dot) {
  const Descriptor source(memfd_create("zones.dot", MFD_CLOEXEC));
  if (pwrite(source.number(), dot.data(), dot.size(), 0) != std::ssize(dot)) {
    return absl::ErrnoToStatus(errno, "cannot hand the picture to Graphviz");
  }
  const absl::StatusOr<int> status =
      RunChild({"dot", "-Tsvg"}, source, Descriptor(-1));
  if (absl::IsNotFound(status.status())) {
    return absl::FailedPreconditionError(
        "SVG needs Graphviz's dot on the PATH; install the package graphviz, "
        "or leave out --format to get DOT");
  }
  if (status.value_or(0) == 0) return status.status();
  return absl::InternalError(absl::StrCat(
      "Graphviz's dot ended with status ", *status,
      "; try a smaller --limit, or leave out --format to get DOT"));
}

absl::StatusOr<Exit> Draw(const Invocation& call) {
  const std::string format = absl::AsciiStrToLower(call.Text("--format"));
  if (call.Has("--format") && format != "dot" && format != "svg") {
    return absl::InvalidArgumentError(absl::StrCat(
        "--format is dot or svg, not \"", call.Text("--format"),
        "\"; for others, pipe DOT to Graphviz: hedgerow draw DOC | dot -Tpng"));
  }
  if (format == "svg" && call.json()) {
    return absl::InvalidArgumentError("give --format svg or --json, not both");
  }
  v1::DrawRequest request;
  request.set_document(call.Text("DOC"));
  ASSIGN_OR_RETURN(const auto limit, call.Number("--limit"));
  request.set_limit(std::min<uint64_t>(limit.value_or(0), UINT32_MAX));
  ASSIGN_OR_RETURN(const auto client, call.Connect());
  ASSIGN_OR_RETURN(const auto reply, client->Draw(request));
  if (format != "svg") return Print(call, reply, reply.dot());
  RETURN_IF_ERROR(WriteAsSvg(reply.dot()));
  return Exit::kDone;
}

}  // namespace

std::vector<Command> DrawCommands() {
  return {{
      "draw",
      "Picture a tree with its zones nested around it",
      "draw mime --format svg > mime.svg",
      {DocumentParameter(),
       {"--format", Parameter::kOptional,
        "dot (default), or svg, which needs Graphviz", "FORMAT"},
       {"--limit", Parameter::kOptional,
        "The most nodes and closed zones to show (default: 100)", "N"}},
      Draw,
  }};
}

}  // namespace hedgerow::cli
