#include "core/pram/machine.h"

#include "core/pram/memory.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace hedgerow::pram {
namespace {

using ::testing::HasSubstr;

// What the checker says of one step of four processors over four zeros.
template <typename Body>
std::string BreachOf(Model model, Body body) {
  Machine machine(Mode::kChecked);
  Processor lead = machine.Start();
  Array<size_t> cells(4);
  lead.Step(Model::kErew, 4,
            [&](Processor& p, size_t i) { cells[i].Set(p, 0); });
  lead.Step(model, 4, [&](Processor& p, size_t i) { body(p, cells, i); });
  return machine.breach();
}

TEST(CheckerTest, ConcurrentReadBreachesOnlyErew) {
  const auto read = [](Processor& p, auto& cells, size_t) { cells[0].Get(p); };
  EXPECT_THAT(BreachOf(Model::kErew, read), HasSubstr("EREW"));
  EXPECT_EQ(BreachOf(Model::kCrew, read), "");
  EXPECT_EQ(BreachOf(Model::kCommonCrcw, read), "");
}

TEST(CheckerTest, CommonWriteBreachesAllButCrcw) {
  const auto write = [](Processor& p, auto& cells, size_t) {
    cells[0].Set(p, 7);
  };
  EXPECT_THAT(BreachOf(Model::kErew, write), HasSubstr("EREW"));
  EXPECT_THAT(BreachOf(Model::kCrew, write), HasSubstr("CREW"));
  EXPECT_EQ(BreachOf(Model::kCommonCrcw, write), "");
}

TEST(CheckerTest, DifferentWritesBreachCommonCrcw) {
  const auto write = [](Processor& p, auto& cells, size_t i) {
    cells[0].Set(p, i);
  };
  EXPECT_THAT(BreachOf(Model::kCommonCrcw, write), HasSubstr("another value"));
}

TEST(CheckerTest, ReadingWhatAnotherWritesIsARaceInEveryModel) {
  const auto shift = [](Processor& p, auto& cells, size_t i) {
    if (i > 0) cells[i].Set(p, cells[i - 1].Get(p));
  };
  for (const Model model : {Model::kErew, Model::kCrew, Model::kCommonCrcw}) {
    EXPECT_THAT(BreachOf(model, shift), HasSubstr("race"));
  }
}

TEST(CheckerTest, InnerStepsRaceWithOtherProcessorsButNotWithTheirOwner) {
  const auto own_cell = [](Processor& p, auto& cells, size_t i) {
    Result<size_t> result(p, 0);
    p.Step(Model::kCommonCrcw, 2,
           [&](Processor& q, size_t) { result.Set(q, i); });
    cells[i].Set(p, result.Get(p));
  };
  EXPECT_EQ(BreachOf(Model::kErew, own_cell), "");
  const auto one_cell = [](Processor& p, auto& cells, size_t) {
    p.Step(Model::kCommonCrcw, 2,
           [&](Processor& q, size_t) { cells[0].Set(q, 1); });
  };
  EXPECT_THAT(BreachOf(Model::kCrew, one_cell), HasSubstr("CREW"));
}

TEST(MeterTest, DepthShowsALoopHiddenInOneProcessor) {
  for (const Mode mode : {Mode::kMetered, Mode::kChecked}) {
    Machine machine(mode);
    Processor lead = machine.Start();
    Array<int> cells(10'000);
    lead.WideStep(Model::kErew, cells.size(),
                  [&](Processor& p, size_t i) { cells[i].Set(p, 1); });
    EXPECT_EQ(lead.cost(), (Cost{10'000, 1, 10'000}));
    lead.Step(Model::kCrew, 3, [&](Processor& p, size_t i) {
      for (size_t j = 0; j < 10 * i; ++j) cells[j].Get(p);
    });
    EXPECT_EQ(lead.cost(), (Cost{10'030, 21, 10'000}));
    EXPECT_EQ(machine.breach(), "");
  }
}

TEST(MeterTest, InnerStepsAddTheirWidths) {
  Machine machine;
  Processor lead = machine.Start();
  const Cell<int> cell(0);
  lead.Step(Model::kCrew, 3, [&](Processor& p, size_t) {
    cell.Get(p);
    p.Step(Model::kCrew, 5, [&](Processor& q, size_t) { cell.Get(q); });
  });
  EXPECT_EQ(lead.cost(), (Cost{18, 2, 15}));
}

}  // namespace
}  // namespace hedgerow::pram
