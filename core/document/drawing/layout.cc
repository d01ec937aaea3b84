#include "core/document/drawing/layout.h"

#include <algorithm>
#include <cstddef>

namespace hedgerow::drawing {
namespace {

using trees::Sketch;

constexpr int kRowGap = 4;
constexpr int kColumnGap = 22;

// An item or a zone, as a member of the forest in the zone around it.
struct Member {
  Box* box = nullptr;
  std::vector<int> contents;  // A zone's top members.
  std::vector<int> children;
  // With all its descendants in that forest.
  int width = 0;
  int height = 0;
};

class Layout {
 public:
  Layout(const Sketch& sketch, Page& page)
      : sketch_(sketch), members_(1, Member{&page.whole}) {
    for (size_t i = 0; i < sketch.items.size(); ++i) {
      const Sketch::Item& item = sketch.items[i];
      while (std::ssize(of_zone_) <= item.zone) {
        const size_t next = of_zone_.size();
        const Sketch::Zone& zone = sketch.zones[next];
        of_zone_.push_back(Add(page.zones[next], zone.outer, zone.parent));
      }
      of_item_.push_back(Add(page.items[i], item.zone, item.parent));
    }
  }

  // A member comes before all that lies in it or below it.
  void Run() {
    for (auto member = members_.rbegin(); member != members_.rend(); ++member) {
      Measure(*member);
    }
    for (const Member& member : members_) {
      const Box& box = *member.box;
      const int right = box.x + box.width;
      Stack(member.contents, box.x + kZonePadding, box.y + kZoneHeader,
            box.turn);
      Stack(member.children, right + kColumnGap,
            box.middle() - HeightOf(member.children) / 2,
            right + kColumnGap / 2);
    }
  }

 private:
  // The member of `zone` that is or holds `item`, if any.
  int MemberHolding(int item, int zone) const {
    if (item == Sketch::kNone) return Sketch::kNone;
    int member = of_item_[item];
    for (int around = sketch_.items[item].zone; around != zone;
         around = sketch_.zones[around].outer) {
      if (around == Sketch::kNone) return Sketch::kNone;
      member = of_zone_[around];
    }
    return member;
  }

  int Add(Box& box, int zone, int parent_item) {
    const int added = static_cast<int>(members_.size());
    members_.push_back({&box});
    if (const int parent = MemberHolding(parent_item, zone);
        parent != Sketch::kNone) {
      members_[parent].children.push_back(added);
    } else {
      members_[zone == Sketch::kNone ? 0 : of_zone_[zone]].contents.push_back(
          added);
    }
    return added;
  }

  int WidthOf(const std::vector<int>& stack) const {
    int width = 0;
    for (const int member : stack)
      width = std::max(width, members_[member].width);
    return width;
  }

  int HeightOf(const std::vector<int>& stack) const {
    int height = -kRowGap;
    for (const int member : stack) height += members_[member].height + kRowGap;
    return height;
  }

  void Measure(Member& member) const {
    Box& box = *member.box;
    if (!member.contents.empty()) {
      box.width =
          std::max(box.width, WidthOf(member.contents)) + 2 * kZonePadding;
      box.height = kZoneHeader + HeightOf(member.contents) + kZonePadding;
    }
    member.width = box.width;
    if (!member.children.empty())
      member.width += kColumnGap + WidthOf(member.children);
    member.height = std::max(box.height, HeightOf(member.children));
  }

  void Stack(const std::vector<int>& stack, int x, int y, int turn) const {
    for (const int index : stack) {
      const Member& member = members_[index];
      member.box->x = x;
      member.box->y = y + (member.height - member.box->height) / 2;
      member.box->turn = turn;
      y += member.height + kRowGap;
    }
  }

  const Sketch& sketch_;
  std::vector<Member> members_;  // The first is the page.
  std::vector<int> of_item_;
  std::vector<int> of_zone_;
};

}  // namespace

void LayOut(const Sketch& sketch, Page& page) { Layout(sketch, page).Run(); }

}  // namespace hedgerow::drawing
