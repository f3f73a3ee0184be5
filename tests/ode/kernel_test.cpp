#include <bit>
#include <cmath>
#include <random>
#include <thread>

#include <gtest/gtest.h>

#include "base/error.h"
#include "ode/interpreter.h"
#include "ode/program.h"
#include "ode/stepper.h"

namespace gamut::ode {
namespace {

constexpr Tuning kAtOnce{.work_to_compile = 0};

bool same_bits(double first, double second) {
  return std::bit_cast<std::uint64_t>(first) == std::bit_cast<std::uint64_t>(second);
}

double checked_log(double number) {
  if (number <= 0) fail("no logarithm");
  return std::log(number);
}

// Evaluates in the interpreter and in compiled code, which must agree.
std::vector<double> slopes_of(const Kernel& kernel, const Tables& tables, const std::vector<double>& state,
                              Host* host = nullptr) {
  const Program program(kernel, kAtOnce);
  std::vector<double> interpreted(state.size());
  std::vector<double> compiled(state.size());
  EXPECT_TRUE(
      Interpreter(kernel, program.schedule()).evaluate(tables, host, 0, state.data(), interpreted.data()));
  EXPECT_TRUE(program.slopes_code(1)(tables.inputs.data(), tables.links.data(), tables.starts.data(), host, 0,
                                     state.data(), compiled.data()));
  EXPECT_EQ(interpreted, compiled);
  return interpreted;
}

TEST(Kernel, SharesSubexpressionsAndKeepsThemInTheOutermostScope) {
  KernelBuilder builder;
  const int group = builder.add_group(1);
  const Ref rate = builder.apply(Op::multiply, builder.add_input(kSystemScope), builder.time());
  const Ref flow = builder.apply(Op::multiply, rate, builder.state(group, 0));
  EXPECT_EQ(builder.apply(Op::multiply, rate, builder.state(group, 0)), flow);
  EXPECT_EQ(builder[rate].scope, kSystemScope);
  EXPECT_EQ(builder[flow].scope, builder.scope_of_group(group));
}

TEST(Kernel, ASumMayUseAnotherOverTheSameListAndServesAnyNumberOfMembers) {
  KernelBuilder builder;
  const int group = builder.add_group(1);
  const ScopeId all = builder.add_list(kSystemScope);
  const Ref each = builder.add_peer(all, builder.constant(0));
  const Ref total = builder.sum(all, each);
  const Ref spread = builder.sum(all, builder.apply(Op::multiply, each, total));
  builder.set_slope(group, 0, builder.apply(Op::subtract, spread, builder.state(group, 0)));

  for (const int count : {1, 8, 19}) {
    std::vector<double> state;
    std::vector<std::int32_t> places;
    std::vector<double> expected;
    for (int member = 0; member < count; ++member) {
      state.push_back(member + 1);
      places.push_back(member);
      expected.push_back(std::pow(count * (count + 1) / 2.0, 2) - (member + 1));
    }
    const std::int32_t starts[] = {0, count};
    EXPECT_EQ(slopes_of(builder.kernel(), {{}, {places.data()}, {nullptr, starts, starts}}, state), expected);
  }
}

TEST(Kernel, SumsOverEachMembersOwnNeighboursWhoNeedNotBeMembers) {
  KernelBuilder builder;
  const int group = builder.add_group(1);
  const ScopeId neighbours = builder.add_list(builder.scope_of_group(group));
  const Ref theirs = builder.add_peer(neighbours, builder.add_input(neighbours));
  builder.set_slope(group, 0,
                    builder.sum(neighbours, builder.apply(Op::subtract, theirs, builder.state(group, 0))));

  const std::int32_t members[] = {0, 3};
  const std::int32_t starts[] = {0, 2, 2, 4};
  const std::int32_t places[] = {1, 2, 0, -1};
  const double outsiders[] = {0, 0, 0, 1000};
  EXPECT_EQ(slopes_of(builder.kernel(), {{outsiders}, {places}, {nullptr, members, starts}}, {1, 10, 100}),
            (std::vector<double>{9 + 99, 0, -99 + 900}));
}

TEST(Kernel, CallsBackInOrderAndOnlyOnTheBranchTaken) {
  struct Recorder : Host {
    double answer(int question, int member) noexcept override {
      asked.push_back(10 * member + question);
      return question;
    }
    std::vector<int> asked;
  } host;
  KernelBuilder builder;
  const int group = builder.add_group(1);
  const Ref is_large = builder.apply(Op::less, builder.constant(5), builder.state(group, 0));
  const Ref first = builder.callback(group, 1, is_large);
  builder.set_slope(group, 0, builder.apply(Op::add, builder.callback(group, 2, builder.truth(true)), first));

  const std::int32_t members[] = {0, 2};
  EXPECT_EQ(slopes_of(builder.kernel(), {{}, {}, {nullptr, members}}, {1, 10}, &host),
            (std::vector<double>{2, 3}));
  EXPECT_EQ(host.asked, (std::vector<int>{2, 11, 12, 2, 11, 12}));
}

TEST(Kernel, IntsTruncateSaturateAndWrap) {
  KernelBuilder builder;
  const int group = builder.add_group(3);
  builder.set_slope(group, 0, builder.apply(Op::truncate, builder.state(group, 0)));
  const Ref largest = builder.apply(Op::truncate, builder.state(group, 1));
  builder.set_slope(group, 1, builder.apply(Op::int_add, largest, builder.constant(1)));
  builder.set_slope(group, 2, builder.apply(Op::int_multiply, largest, largest));

  const std::int32_t members[] = {0, 1};
  EXPECT_EQ(slopes_of(builder.kernel(), {{}, {}, {nullptr, members}}, {-2.9, 1e20, 0}),
            (std::vector<double>{-2, -0x1p31, 1}));
}

// x' = (x > 1 ? -ln(y) : t) / rate and y' = x - y, with a fault where a logarithm fails.
Kernel branching_kernel() {
  KernelBuilder builder;
  const int group = builder.add_group(2);
  const Ref x = builder.state(group, 0);
  const Ref y = builder.state(group, 1);
  const Ref is_large = builder.apply(Op::less, builder.constant(1), x);
  const Ref log = builder.call({"ln", checked_log}, is_large, y);
  builder.add_fault(group, builder.apply(Op::invert, builder.apply(Op::equal, log, log)));
  const Ref push = builder.select(is_large, builder.apply(Op::negate, log), builder.time());
  builder.set_slope(group, 0,
                    builder.apply(Op::divide, push, builder.add_input(builder.scope_of_group(group))));
  builder.set_slope(group, 1, builder.apply(Op::subtract, x, y));
  return builder.kernel();
}

struct Lane : RightSide {
  void evaluate(double time, const double* at, double* slopes) override {
    const std::int32_t members[] = {0, 1};
    Interpreter interpreter(program->kernel(), program->schedule());
    is_sound = interpreter.evaluate({{&rate}, {}, {nullptr, members}}, nullptr, time, at, slopes) && is_sound;
  }

  const Program* program = nullptr;
  std::vector<double> state;
  double rate = 1;
  bool is_sound = true;
};

void expect_lanes_to_match_the_interpreter(Method method, int lane_count, Lanes lanes) {
  const Program program(branching_kernel(), {.work_to_compile = 0, .lanes = lane_count});
  const SheetRows rows(program.kernel());
  std::vector<double> sheet(static_cast<std::size_t>(rows.count) * lane_count);
  const auto cell = [&](int row, int lane) -> double& { return sheet[row * lane_count + lane]; };
  std::mt19937 random(lane_count);
  std::uniform_real_distribution<double> some(0.5, 1.5);

  std::vector<Lane> expected(lane_count);
  Stride longest;
  for (int index = 0; index < lane_count; ++index) {
    Lane& lane = expected[index];
    lane.program = &program;
    lane.state = {cell(0, index) = some(random), cell(1, index) = some(random)};
    if (index == 2) lane.state = {cell(0, index) = 2, cell(1, index) = -1};
    lane.rate = cell(rows.inputs, index) = some(random);
    const Course course{0.25, 1.5, lanes == Lanes::own_strides ? some(random) / 10 : 0.1};
    const Stride stride = StepClock(course.from, course.to, course.step_size).advance(100);
    int row = rows.stride;
    for (const double field : {stride.start, stride.step, stride.last_step, stride.count})
      cell(row++, index) = field;
    if (stride.count > longest.count) longest = stride;

    const std::vector<double> before = lane.state;
    const auto stepper = make_stepper(method);
    stepper->start(course, 2);
    while (!stepper->done()) stepper->step(lane, lane.state);
    if (!lane.is_sound) lane.state = before;
  }

  EXPECT_EQ(program.steps_code(method, lanes, 1)(sheet.data(), &longest), lane_count < 3);
  for (int index = 0; index < lane_count; ++index) {
    EXPECT_EQ(cell(rows.fault, index), index == 2 ? 1 : 0);
    EXPECT_PRED2(same_bits, cell(0, index), expected[index].state[0]) << name_of(method) << " lane " << index;
    EXPECT_PRED2(same_bits, cell(1, index), expected[index].state[1]) << name_of(method) << " lane " << index;
  }
}

TEST(FusedSteps, GiveTheInterpretersBitsForEveryMethod) {
  for (int method = 0; method < kFixedStepMethodCount; ++method) {
    expect_lanes_to_match_the_interpreter(static_cast<Method>(method), 1, Lanes::one);
    expect_lanes_to_match_the_interpreter(static_cast<Method>(method), 8, Lanes::in_step);
  }
}

TEST(FusedSteps, GiveTheInterpretersBitsAtOddWidthsAndWithAStepForEachLane) {
  for (const int lane_count : {3, 7, 13}) {
    expect_lanes_to_match_the_interpreter(Method::rk4, lane_count, Lanes::in_step);
    expect_lanes_to_match_the_interpreter(Method::rk4, lane_count, Lanes::own_strides);
  }
}

TEST(Program, CompilesOnlyOnceTheWorkHasEarnedItAndOnceForAllThreads) {
  const Program program(branching_kernel(), {});
  EXPECT_EQ(program.steps_code(Method::euler, Lanes::one, 1000), nullptr);

  StepsCode other = nullptr;
  std::thread thread([&] { other = program.steps_code(Method::euler, Lanes::one, 1e9); });
  const StepsCode own = program.steps_code(Method::euler, Lanes::one, 1e9);
  thread.join();
  EXPECT_NE(own, nullptr);
  EXPECT_EQ(own, other);
}

}  // namespace
}  // namespace gamut::ode
