#include "core/document/drawing/dot.h"

#include <algorithm>
#include <array>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/utf8.h"
#include "core/document/drawing/layout.h"
#include "core/trees/sketch.h"

namespace hedgerow::drawing {
namespace {

using trees::Sketch;
using Kind = Sketch::Kind;

constexpr size_t kLongestLabel = 24;
constexpr size_t kLongestTitle = 300;
constexpr int kItemHeight = 18;
constexpr int kItemPadding = 6;
constexpr int kLineHeight = 18;
constexpr double kPointsPerInch = 72;
// Graphviz rounds a letter's width to pixels; at these sizes it is whole.
constexpr int kTitleSize = 15;
constexpr int kTextSize = 10;

struct Colours {
  const char* line;
  std::array<const char*, 2> fills;  // Nested zones take turns.
};
constexpr Colours kPlain = {"#4c7d45", {"#f7fbf5", "#e2f0dc"}};
constexpr Colours kTouched = {"#cc5500", {"#fffcf7", "#ffe9cf"}};
constexpr Colours kBuilding = {"#2f6db5", {"#f1f6fd", "#cfe1f7"}};
constexpr char kEditedFill[] = "#ffbd7a";
constexpr char kInk[] = "#222222";
constexpr char kFaint[] = "#666666";

// One line of an HTML-like label. The font is monospaced, so its width is
// known.
class Text {
 public:
  explicit Text(int size = kTextSize) : size_(size) {}

  // Adds a word or more, after a space. What a picture or an SVG file cannot
  // hold is shown by its number.
  Text& Add(std::string_view text, const char* colour,
            size_t longest = kLongestTitle) {
    if (!markup_.empty()) AddSpace();
    absl::StrAppendFormat(&markup_, R"(<font point-size="%d" color="%s">)",
                          size_, colour);
    size_t offset = 0;
    for (size_t count = 0; offset < text.size() && count < longest; ++count) {
      const char32_t symbol = utf8::Next(text, offset);
      if (symbol < 0x20 || (symbol >= 0x7F && symbol < 0xA0) ||
          symbol == 0xFFFE || symbol == 0xFFFF || text == " ") {
        for (const char digit : absl::StrFormat("U+%04X", uint32_t{symbol})) {
          Put(digit);
        }
      } else {
        Put(symbol);
      }
    }
    if (offset < text.size()) Put(U'…');
    markup_ += "</font>";
    return *this;
  }

  const std::string& markup() const { return markup_; }
  int width() const { return static_cast<int>(width_) + 1; }

 private:
  // A piece of its own, as SVG viewers trim the others.
  void AddSpace() {
    absl::StrAppendFormat(&markup_, R"(<font point-size="%d">)", size_);
    Put(U'\u00A0');
    markup_ += "</font>";
  }

  void Put(char32_t symbol) {
    constexpr char32_t kFirstWide = 0x2E80;
    width_ += size_ * (symbol < kFirstWide ? 0.61 : 1.1);
    if (symbol == '\\') {
      markup_ += "\\\\";  // Even here, Graphviz expands \N and the like.
    } else if (std::u32string_view(U"&<>\"'[]").find(symbol) !=
               std::u32string_view::npos) {
      absl::StrAppend(&markup_, "&#", uint32_t{symbol}, ";");
    } else {
      utf8::Append(symbol, markup_);
    }
  }

  int size_;
  std::string markup_;
  double width_ = 0;
};

std::string Nodes(uint32_t size) {
  return absl::StrCat(size, size == 1 ? " node" : " nodes");
}

bool IsSuccessor(const Sketch::Zone& zone) {
  return zone.replaces != Sketch::kNone;
}

const Colours& ColoursOf(const Sketch::Zone& zone) {
  return IsSuccessor(zone) ? kBuilding : zone.touched ? kTouched : kPlain;
}

Text TitleOf(const Sketch::Zone& zone) {
  return Text().Add(
      absl::StrCat(
          "level ", zone.level, ", ",
          IsSuccessor(zone) ? "under construction" : Nodes(zone.size),
          zone.omitted == 0
              ? ""
              : absl::StrCat("; ", zone.omitted, " more items are not shown")),
      ColoursOf(zone).line);
}

// The colours that occur.
Text KeyOf(const Sketch& sketch) {
  Text key;
  key.Add("■ zone", kPlain.line);
  if (sketch.zones[0].touched) {
    key.Add("■ touched by the last edit", kTouched.line);
  }
  if (std::any_of(sketch.zones.begin(), sketch.zones.end(), IsSuccessor) ||
      std::any_of(sketch.items.begin(), sketch.items.end(),
                  [](const auto& item) { return item.has_successor; })) {
    key.Add("■ under construction", kBuilding.line);
  }
  return key;
}

struct Look {
  Text text;
  const char* style;
  const char* line;
  const char* fill;
};

// An item of a partition under construction.
Look LookOfPiece(const Sketch::Item& item) {
  const bool is_ready = item.kind == Kind::kZone;
  const char* state = is_ready                      ? "ready"
                      : item.kind == Kind::kUnsplit ? "to split"
                                                    : "building";
  return {Text().Add(state, kInk).Add(Nodes(item.size), kFaint),
          is_ready ? "filled" : "filled,dashed", kBuilding.line,
          is_ready ? kBuilding.fills[1] : "white"};
}

Look LookOf(const Sketch::Item& item, const Caption& caption) {
  Text text;
  text.Add(caption.label, kInk, kLongestLabel).Add(caption.address, kFaint);
  if (item.kind == Kind::kNode) {
    return {text, "rounded,filled", item.touched ? kTouched.line : kFaint,
            item.touched ? kEditedFill : "white"};
  }
  const Colours& colours = item.touched ? kTouched : kPlain;
  text.Add(absl::StrCat(item.size == 1 ? "" : "… ", "level ", item.level, ", ",
                        Nodes(item.size)),
           colours.line);
  if (item.has_successor) text.Add("being rebuilt", kBuilding.line);
  return {text, "filled", colours.line, colours.fills[1]};
}

class Writer {
 public:
  Writer(Sketch sketch, absl::FunctionRef<Caption(trees::Node)> caption_of)
      : sketch_(std::move(sketch)) {
    for (const Sketch::Item& item : sketch_.items) {
      looks_.push_back(item.node == trees::kNoNode
                           ? LookOfPiece(item)
                           : LookOf(item, caption_of(item.node)));
      page_.items.push_back(
          {looks_.back().text.width() + 2 * kItemPadding, kItemHeight});
    }
    for (const Sketch::Zone& zone : sketch_.zones) {
      page_.zones.push_back({TitleOf(zone).width()});
    }
    LayOut(sketch_, page_);
  }

  std::string Write(const std::string& title) && {
    const Text heading = Text(kTitleSize).Add(title, kInk);
    const Text key = KeyOf(sketch_);
    const int width =
        std::max(page_.whole.width,
                 std::max(heading.width(), key.width()) + 2 * kZonePadding);
    // The engine nop2 takes all positions as they are given.
    absl::StrAppendFormat(
        &out_,
        "digraph zones {\n"
        "  graph [layout=nop2, bb=\"0,0,%s\", fontname=monospace];\n"
        "  node [fontname=monospace, shape=box, fixedsize=shape, margin=0];\n"
        "  edge [dir=none, color=\"%s\"];\n",
        Point(width, -kLineHeight - kZonePadding), kFaint);
    WriteHeading("title", heading, -kLineHeight);
    WriteHeading("key", key, -kZonePadding / 2);
    WriteClusters();
    WriteEdges();
    return std::move(out_) + "}\n";
  }

 private:
  // Graphviz counts from the bottom.
  std::string Point(int x, int y) const {
    return absl::StrCat(x, ",", page_.whole.height - y);
  }

  std::string Placed(const Text& text, const Box& box) const {
    return absl::StrFormat(
        R"(label=<%s>, pos="%s", width=%.3f, height=%.3f)", text.markup(),
        Point(box.x + box.width / 2, box.middle()), box.width / kPointsPerInch,
        box.height / kPointsPerInch);
  }

  void WriteHeading(const char* name, const Text& text, int y) {
    Line(0,
         absl::StrCat(
             name, " [shape=none, ",
             Placed(text, {text.width(), kLineHeight, kZonePadding, y}), "];"));
  }

  // A zone's items, with those of the zones in it, are consecutive.
  void WriteClusters() {
    std::vector<int> open;
    const auto close_down_to = [&](int zone) {
      for (; !open.empty() && open.back() != zone; open.pop_back()) {
        Line(open.size() - 1, "}");
      }
    };
    int next_zone = 0;
    for (size_t i = 0; i < sketch_.items.size(); ++i) {
      const int zone = sketch_.items[i].zone;
      for (; next_zone <= zone; ++next_zone) {
        close_down_to(sketch_.zones[next_zone].outer);
        OpenCluster(next_zone, open.size());
        open.push_back(next_zone);
      }
      close_down_to(zone);
      const Look& look = looks_[i];
      Line(open.size(),
           absl::StrFormat(
               R"(n%d [%s, style="%s", color="%s", fillcolor="%s"];)", i,
               Placed(look.text, page_.items[i]), look.style, look.line,
               look.fill));
    }
    close_down_to(Sketch::kNone);
  }

  void OpenCluster(int index, size_t depth) {
    const Sketch::Zone& zone = sketch_.zones[index];
    const Box& box = page_.zones[index];
    const Colours& colours = ColoursOf(zone);
    const Text title = TitleOf(zone);
    Line(depth, absl::StrCat("subgraph cluster_", index, " {"));
    Line(
        depth + 1,
        absl::StrFormat(
            R"(graph [label=<%s>, lp="%s", bb="%s,%s", style="rounded,filled%s", )"
            R"(color="%s", fillcolor="%s"];)",
            title.markup(),
            Point(box.x + kZonePadding + title.width() / 2,
                  box.y + kZoneHeader / 2),
            Point(box.x, box.y + box.height), Point(box.x + box.width, box.y),
            IsSuccessor(zone) ? ",dashed" : "", colours.line,
            colours.fills[IsSuccessor(zone) ? 0 : depth % 2]));
  }

  void WriteEdges() {
    for (size_t i = 0; i < sketch_.items.size(); ++i) {
      const Sketch::Item& item = sketch_.items[i];
      if (item.parent == Sketch::kNone) continue;
      const Box& from = page_.items[item.parent];
      const Box& to = page_.items[i];
      // Each straight piece is a Bézier curve whose handles are its ends.
      std::string last = Point(from.x + from.width, from.middle());
      std::string curve = last;
      for (const std::string& corner :
           {Point(to.turn, from.middle()), Point(to.turn, to.middle()),
            Point(to.x, to.middle())}) {
        absl::StrAppend(&curve, " ", std::exchange(last, corner), " ", corner,
                        " ", corner);
      }
      Line(0, absl::StrFormat(
                  R"(n%d -> n%d [pos="%s"%s];)", item.parent, i, curve,
                  IsSuccessor(sketch_.zones[item.zone])
                      ? absl::StrFormat(R"(, color="%s")", kBuilding.line)
                      : ""));
    }
  }

  void Line(size_t depth, const std::string& text) {
    absl::StrAppend(&out_, std::string(2 * depth + 2, ' '), text, "\n");
  }

  const Sketch sketch_;
  std::vector<Look> looks_;  // [item]
  Page page_;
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
