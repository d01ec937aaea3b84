#include "core/document/drawing/dot.h"

#include <algorithm>
#include <array>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/utf8.h"
#include "core/trees/sketch.h"

namespace hedgerow::drawing {
namespace {

using trees::Sketch;
using Kind = Sketch::Kind;

constexpr size_t kLongestLabel = 24;
constexpr size_t kLongestTitle = 300;

struct Colours {
  const char* line;
  std::array<const char*, 2> fills;  // Nested zones take turns.
};
constexpr Colours kPlain = {"#5f8a58", {"#f5faf2", "#e2f0dc"}};
constexpr Colours kTouched = {"#d9600f", {"#fffaf2", "#ffe9cf"}};
constexpr Colours kBuilding = {"#2f6db5", {"#f1f6fd", "#cfe1f7"}};
constexpr char kFaint[] = "#667066";

// For an HTML-like label, in which Graphviz still expands \N and the like.
// What a picture or an SVG file cannot hold is shown by its number.
std::string Escaped(std::string_view text, size_t longest) {
  std::string out;
  for (size_t offset = 0, count = 0; offset < text.size(); ++count) {
    if (count == longest) return out + "…";
    const char32_t symbol = utf8::Next(text, offset);
    if (symbol < 0x20 || (symbol >= 0x7F && symbol < 0xA0) ||
        symbol == 0xFFFE || symbol == 0xFFFF || text == " ") {
      absl::StrAppendFormat(&out, "U+%04X", static_cast<uint32_t>(symbol));
    } else if (symbol == '\\') {
      out += "\\\\";
    } else if (std::u32string_view(U"&<>\"'[]").find(symbol) != text.npos) {
      absl::StrAppend(&out, "&#", static_cast<uint32_t>(symbol), ";");
    } else {
      utf8::Append(symbol, out);
    }
  }
  return out;
}

std::string Small(const std::string& text, const char* colour = kFaint) {
  return absl::StrFormat(R"(<font point-size="9" color="%s">%s</font>)", colour,
                         text);
}

std::string Nodes(uint32_t size) {
  return absl::StrCat(size, size == 1 ? " node" : " nodes");
}

class Writer {
 public:
  Writer(Sketch sketch, absl::FunctionRef<Caption(trees::Node)> caption_of)
      : sketch_(std::move(sketch)),
        caption_of_(caption_of),
        first_item_(sketch_.zones.size(), Sketch::kNone) {}

  std::string Write(const std::string& title) && {
    absl::StrAppend(
        &out_, "digraph zones {\n  graph [label=<", Heading(title),
        R"(>, labelloc=t, fontname="Helvetica", fontsize=14, compound=true, )"
        R"(newrank=true, nodesep=0.12, ranksep=0.25, pad=0.15];
  node [fontname="Helvetica", fontsize=11, shape=box, style="rounded,filled", )"
        R"(fillcolor=white, color="#555555", margin="0.08,0.04", width=0.4, )"
        R"(height=0.3];
  edge [arrowhead=none, color="#555555"];
)");
    WriteClusters();
    WriteEdges();
    return std::move(out_) + "}\n";
  }

 private:
  // The title, and a key to the colours that occur.
  std::string Heading(const std::string& title) const {
    std::string key = Small("■ zone", kPlain.line);
    if (sketch_.zones[0].touched) {
      key += Small("    ■ touched by the last edit", kTouched.line);
    }
    if (std::any_of(sketch_.zones.begin(), sketch_.zones.end(), IsSuccessor) ||
        std::any_of(sketch_.items.begin(), sketch_.items.end(),
                    [](const auto& item) { return item.has_successor; })) {
      key += Small("    ■ under construction", kBuilding.line);
    }
    return absl::StrCat(Escaped(title, kLongestTitle), "<br/>", key);
  }

  static bool IsSuccessor(const Sketch::Zone& zone) {
    return zone.replaces != Sketch::kNone;
  }

  // A zone's items, with those of the zones in it, are consecutive.
  void WriteClusters() {
    std::vector<int> open;
    const auto close_down_to = [&](int zone) {
      for (; !open.empty() && open.back() != zone; open.pop_back()) {
        if (const uint32_t omitted = sketch_.zones[open.back()].omitted) {
          Line(open.size(),
               absl::StrFormat(
                   R"(more [shape=plain, style="", label="and %d more"];)",
                   omitted));
        }
        Line(open.size() - 1, "}");
      }
    };
    int next_zone = 0;
    for (size_t i = 0; i < sketch_.items.size(); ++i) {
      const Sketch::Item& item = sketch_.items[i];
      for (; next_zone <= item.zone; ++next_zone) {
        close_down_to(sketch_.zones[next_zone].outer);
        OpenCluster(next_zone, open.size());
        open.push_back(next_zone);
        first_item_[next_zone] = static_cast<int>(i);
      }
      close_down_to(item.zone);
      Line(open.size(), absl::StrCat("n", i, " [", Attributes(item), "];"));
    }
    close_down_to(Sketch::kNone);
  }

  void OpenCluster(int index, size_t depth) {
    const Sketch::Zone& zone = sketch_.zones[index];
    const bool is_new = IsSuccessor(zone);
    const Colours& colours = is_new         ? kBuilding
                             : zone.touched ? kTouched
                                            : kPlain;
    Line(depth, absl::StrCat("subgraph cluster_", index, " {"));
    Line(depth + 1,
         absl::StrFormat(
             R"(graph [label="level %d%s", labeljust=l, fontsize=9, )"
             R"(style="rounded,filled%s", color="%s", fontcolor="%s", )"
             R"(fillcolor="%s", penwidth=%s, margin=7];)",
             zone.level,
             is_new ? ", under construction" : ", " + Nodes(zone.size),
             is_new ? ",dashed" : "", colours.line, colours.line,
             colours.fills[is_new ? 0 : depth % 2],
             is_new || zone.touched ? "1.6" : "1"));
  }

  std::string Attributes(const Sketch::Item& item) const {
    if (item.node == trees::kNoNode) return PieceAttributes(item);
    const Caption caption = caption_of_(item.node);
    const std::string label = Escaped(caption.label, kLongestLabel);
    if (item.kind == Kind::kNode) {
      return absl::StrCat(
          "label=<", label, "<br/>", Small(caption.address), ">",
          item.touched
              ? absl::StrFormat(R"(, color="%s", fillcolor="#ffc58a", )"
                                "penwidth=2",
                                kTouched.line)
              : "");
    }
    const Colours& colours = item.touched ? kTouched : kPlain;
    return absl::StrFormat(
        R"(label=<%s%s<br/>%s<br/>%s%s>, shape=box3d, style=filled, )"
        R"(color="%s", fillcolor="%s")",
        label, item.size == 1 ? "" : " …",
        Small(absl::StrCat("level ", item.level)), Small(Nodes(item.size)),
        item.has_successor ? "<br/>" + Small("being rebuilt", kBuilding.line)
                           : "",
        colours.line, colours.fills[1]);
  }

  // An item of a partition under construction.
  static std::string PieceAttributes(const Sketch::Item& item) {
    const bool is_ready = item.kind == Kind::kZone;
    return absl::StrFormat(
        R"(label=<%s<br/>%s>, style="filled%s", color="%s", fillcolor="%s")",
        is_ready                      ? "ready"
        : item.kind == Kind::kUnsplit ? "to split"
                                      : "building",
        Small(Nodes(item.size)), is_ready ? "" : ",dashed", kBuilding.line,
        is_ready ? kBuilding.fills[1] : "white");
  }

  void WriteEdges() {
    for (size_t i = 0; i < sketch_.items.size(); ++i) {
      const Sketch::Item& item = sketch_.items[i];
      if (item.parent == Sketch::kNone) continue;
      Line(0, absl::StrCat("n", item.parent, " -> n", i, ";"));
    }
    // A successor stands level with the zone that it will replace.
    for (const Sketch::Item& item : sketch_.items) {
      const int old = sketch_.zones[item.zone].replaces;
      if (old == Sketch::kNone || item.parent != Sketch::kNone) continue;
      const int above = sketch_.items[first_item_[old]].parent;
      if (above == Sketch::kNone) continue;
      Line(0,
           absl::StrFormat(R"(n%d -> n%d [style=dashed, color="%s"];)", above,
                           &item - sketch_.items.data(), kBuilding.line));
    }
  }

  void Line(size_t depth, const std::string& text) {
    absl::StrAppend(&out_, std::string(2 * depth + 2, ' '), text, "\n");
  }

  const Sketch sketch_;
  const absl::FunctionRef<Caption(trees::Node)> caption_of_;
  std::vector<int> first_item_;  // [zone]
  std::string out_;
};

}  // namespace

std::string DrawZones(pram::Processor& p, const trees::ZoneTree& tree,
                      const DrawOptions& options,
                      absl::FunctionRef<Caption(trees::Node)> caption_of) {
  return Writer(trees::SketchOf(p, tree.hierarchy(),
                                std::max<size_t>(options.most_items, 1)),
                caption_of)
      .Write(options.title);
}

}  // namespace hedgerow::drawing
