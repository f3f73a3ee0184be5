#include <cmath>
#include <thread>

#include <gmock/gmock.h>

#include "running.h"

namespace gamut::dynamics {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::StartsWith;

// The equation's lines are on line 3, and the reflex on line 4.
std::string body_with(std::string_view lines, std::string_view reflex, int count = 1) {
  return fmt::format(R"(global {{ list<float> rain <- [1.0]; init {{ create body number: {}; }} }}
    species body {{ float t; float x <- 1.0; float y; body other; int calls; float counted {{ calls <- calls + 1; return calls; }}
      equation law {{ {} }}
      reflex integrate {{ {} }}
    }})",
                     count, lines, reflex);
}

// The same by every path.
Outcome outcome_of(const std::string& model, int cycles = 1) {
  Outcome expected = run_model(model, cycles, {Kernels::evaluator});
  for (const Kernels kernels : {Kernels::interpreted, Kernels::compiled}) {
    const Outcome outcome = run_model(model, cycles, {kernels});
    EXPECT_EQ(outcome.error, expected.error) << model;
    EXPECT_EQ(outcome.output, expected.output) << model;
  }
  return expected;
}

std::string refusal_of(std::string_view facets) {
  return run_model(body_with("diff(x, t) = -x;", fmt::format("solve law {};", facets)), 1).error;
}

TEST(Solve, RefusesFacetsThatMakeNoSense) {
  EXPECT_THAT(refusal_of("step_size: 0.0"), StartsWith("4: 'step_size:' is 0.0 for body0"));
  EXPECT_THAT(refusal_of("step_size: #nan"), StartsWith("4: 'step_size:' is NaN"));
  EXPECT_THAT(refusal_of("tf: #infinity"), StartsWith("4: cannot solve from t = 0.0 to Infinity"));
  EXPECT_THAT(refusal_of("method: name"), StartsWith("4: there is no method 'body0'"));
  EXPECT_THAT(refusal_of("cycle_length: 0"), HasSubstr("'cycle_length:' must be above zero"));
  EXPECT_THAT(refusal_of("method: #dp853 min_step: 0.5 max_step: 0.1"), HasSubstr("at least 'min_step:'"));
  EXPECT_THAT(refusal_of("method: #dp853 scalRelativeTolerance: -1"), HasSubstr("must be zero or more"));
  EXPECT_THAT(refusal_of("method: #AdamsMoulton nSteps: 1"), HasSubstr("'nSteps:' must be from 2 to 12"));
}

TEST(Solve, RefusesMoreStepsThanCouldBeTaken) {
  EXPECT_THAT(refusal_of("step_size: 1e-12"), AllOf(StartsWith("4:"), HasSubstr("takes 1e+12 of them")));
  EXPECT_THAT(refusal_of("method: #dp853 max_step: 1e-12"), HasSubstr("raise 'max_step:'"));
  EXPECT_THAT(refusal_of("t0: 1e17 tf: 1e17 + 64 step_size: 1"), HasSubstr("too small to move time on"));
}

TEST(Solve, AnAdaptiveStepThatFailsNamesAgentVariableAndTime) {
  const std::string model =
      body_with("diff(y, t) = 1; diff(x, t) = 100 * x;", "solve law method: #DormandPrince54 min_step: 0.5;");
  EXPECT_THAT(outcome_of(model).error, AllOf(StartsWith("3:"), HasSubstr("'x' of body0"),
                                             HasSubstr("t = 0.0"), HasSubstr("min_step")));
}

TEST(Solve, AFaultIsRaisedAtItsPlaceEvenIfItsResultIsLost) {
  for (const int count : {1, 5}) {
    const std::string model = body_with("diff(x, t) = -1; diff(y, t) = min(1, 1 / x);",
                                        "solve law method: #Euler step_size: 0.25 tf: 2;", count);
    EXPECT_EQ(outcome_of(model).error, "3: division by zero");
  }
  EXPECT_THAT(outcome_of(body_with("diff(x, t) = other.x;", "solve law;")).error,
              AllOf(StartsWith("3:"), HasSubstr("nil")));
}

TEST(Solve, ABranchThatIsNotTakenRaisesNothing) {
  const std::string lines = "diff(x, t) = t > 1.5 ? rain[7] : (y != 0 ? 1 / y : 2); diff(y, t) = 0;";
  const Outcome outcome =
      outcome_of(body_with(lines, "solve law method: #Euler step_size: 0.5; write x;"), 3);
  EXPECT_EQ(outcome.output, "3.0\n5.0\n");
  EXPECT_THAT(outcome.error, StartsWith("3:"));
}

TEST(Solve, ARightSideThatAssignsIsRunOnceForEachStage) {
  EXPECT_EQ(outcome_of(body_with("diff(x, t) = counted();", "solve law step_size: 0.5; write calls;")).output,
            "8\n");
}

TEST(Solve, AnAssignmentSeesTheOnesBeforeIt) {
  const std::string model = body_with("y = 2 * t; y = y + 1; diff(x, t) = y;",
                                      "solve law step_size: 1; write x with_precision 9; write y;");
  EXPECT_EQ(outcome_of(model).output, "3.0\n3.0\n");
}

TEST(Solve, CycleLengthDividesTheIntervalAndTheStep) {
  const std::string model =
      body_with("diff(x, t) = 1;", "solve law method: #Euler step_size: 0.5 cycle_length: 4; write t[];");
  EXPECT_EQ(outcome_of(model).output, "[0.0,0.125,0.25]\n");
}

TEST(Solve, AHistoryHasNoPointForASliverOfRounding) {
  const std::string model = body_with(
      "diff(x, t) = -x;",
      "solve law step_size: 0.1; if (cycle = 19) { write [length(t[]), last(t[]), x = last(x[])]; }");
  EXPECT_EQ(outcome_of(model, 20).output, "[201,20.0,true]\n");
}

TEST(Solve, EveryMemberOfASplitSystemGetsItsHistories) {
  const std::string model = R"(
    global { init { create hub; create spoke number: 2; } }
    species hub {
      equation flow simultaneously: [spoke, first(spoke), nil];
      reflex integrate { solve flow method: #Euler step_size: 0.5; write [last(spoke).t[], last(spoke).x[]]; }
    }
    species spoke { float t; float x; equation flow { diff(x, t) = index + 1; } })";
  EXPECT_EQ(outcome_of(model).output, "[[0.0,0.5,1.0],[0.0,1.0,2.0]]\n");
}

TEST(Solve, AMemberUsesItsOwnSpeciesActionsAndBounds) {
  const std::string model = R"(
    global { init { create tank; create small; } }
    species tank {
      float t; float x; float seen;
      float inflow { return 1 + 0 * x; }
      equation flow simultaneously: [small] { diff(x, t) = inflow(); diff(seen, t) = tank(first(small)).x; }
      reflex integrate when: !(self is small) { solve flow method: #Euler step_size: 0.5; write [x, first(small).x, seen]; }
    }
    species small parent: tank { float x max: 1.5; float inflow { return 4 + 0 * x; } })";
  EXPECT_EQ(outcome_of(model).output, "[1.0,1.5,0.75]\n");
}

TEST(Solve, ASumOverNeighboursDrawsNothing) {
  for (const char* around : {"neighbors", "(self neighbors_at 1)", "(neighbors where (each != self))"}) {
    const std::string model = fmt::format(R"(
      global {{
        reflex {{
          int before <- rng_usage;
          ask cell[0] {{ solve heat method: #Euler step_size: 0.5; }}
          write cell collect each.u;
          write rng_usage - before;
        }}
      }}
      grid cell width: 3 height: 1 neighbors: 4 {{
        float t; float u <- index = 0 ? 8.0 : 0.0;
        equation heat simultaneously: [cell] {{ diff(u, t) = 0.5 * sum({} collect (each.u - u)); }}
      }})",
                                          around);
    EXPECT_EQ(outcome_of(model).output, "[5.0,2.5,0.5]\n0\n") << around;
  }
}

TEST(Solve, ALongSolveNoticesAnInterrupt) {
  for (const auto& [facets, count] : {std::pair("step_size: 2e-9", 1), std::pair("step_size: 2e-9", 40),
                                      std::pair("method: #dp853 max_step: 2e-9", 1)}) {
    std::atomic<bool> interrupt = false;
    const std::jthread user([&] {
      std::this_thread::sleep_for(std::chrono::milliseconds(150));
      interrupt = true;
    });
    const std::string model = body_with("diff(x, t) = -x;", fmt::format("solve law {};", facets), count);
    EXPECT_THROW(run_model(model, 1, {.interrupt = &interrupt}), sim::Interrupted);
  }
}

}  // namespace
}  // namespace gamut::dynamics
