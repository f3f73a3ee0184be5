// Agents that are solved together must end as if they had gone one after another.
#include <cmath>
#include <random>

#include <gmock/gmock.h>

#include "running.h"

namespace gamut::dynamics {
namespace {

using testing::HasSubstr;

struct Parts {
  std::string_view species = "species city";
  std::string_view inflow = "0";
  std::string_view before = "";
  std::string_view solve = "solve law step_size: 0.25;";
  std::string_view after = "";
  std::string_view members = "";
  bool is_asked = false;
  int count = 40;
};

// Each part has a line of its own: the inflow 15, `before` 20, the solve 21 and `after` 22.
std::string model_of(const Parts& parts) {
  const bool is_grid = parts.species.starts_with("grid");
  return fmt::format(R"(global {{
      float clock; float total; float rate <- 0.3; list<float> log;
      init {{
        {} ask city {{ other <- city[(index + 1) mod length(city)]; }}
      }}
      reflex tell {{ write (city collect ("" + each.x + " " + each.y + " " + each.t + " " + each.count + " " + each.level + " " + each.many)) + (log collect string(each)); write total; write clock; write rnd(1.0); write length(spark); }}
    }}
    species spark {{ float heat <- rnd(1.0); }}
    {} {} {{
      float t; float x <- 1.0 + index / 8; float y <- 0.5; float seen; city other; int count; float level max: 0.5; float ratio -> x / y;
      float h <- 0.1 + (index mod 7) / 20; string scheme <- even(index) ? "Euler" : "rk4";
      {}
      action advance (float size <- 0.25) {{ float was <- x; solve law step_size: size; y <- y + (x - was) / 8; }}
      equation law {{
        diff(x, t) = -rate * x * y + {};
        diff(y, t) = x / (1 + y * y) - y;
      }}
      equation shared_clock {{ diff(x, clock) = clock - x; }} float many <- 50.0; equation decay {{ diff(many, t) = -rate * many; }}
      {} {{
        {}
        {}
        {}
      }} {} }}
    }})",
                     is_grid ? "" : fmt::format("create city number: {};", parts.count), parts.species,
                     is_grid ? fmt::format("width: {} height: 1", parts.count) : "", parts.members,
                     parts.inflow,
                     parts.is_asked ? "reflex lead when: index = 0 { float tally <- 0.0; ask city"
                                    : "reflex live { float tally <- 0.0; if (true)",
                     parts.before, parts.solve, parts.after, parts.is_asked ? "total <- total + tally;" : "");
}

// The first four touch only the agent's own attributes.
const std::vector<std::string_view> kStatements{"",
                                                "",
                                                "x <- x * 0.9 + y / 10;",
                                                R"(if (x > 2) { y <- y / 2; }
       else if (cycle > 0 and ratio < 3) { count <- count + index mod 3; level <- x - 1; })",
                                                "x <- x + rnd(0.1);",
                                                "write x;",
                                                "total <- total / 2 + x;",
                                                "y <- y + total / 1000;",
                                                "seen <- other.seen / 2 + 1; x <- x + seen;",
                                                "if (!dead(other)) { y <- y + other.x / 100; }",
                                                "if (!dead(other)) { other.y <- other.y + 0.01; }",
                                                "rate <- rate * 0.999;",
                                                "log << x;",
                                                "x <- x + length(log) / 100;",
                                                "if (x > 3 and index mod 5 = 1) { do die; }",
                                                "x <- x + length(city) / 100;",
                                                "if (index mod 9 = 2) { create spark; }",
                                                "tally <- tally / 2 + x; y <- y + tally / 100;",
                                                "h <- h * 1.1;",
                                                "if (index = 33) { x <- 1 / (cycle - 1); }"};

const std::vector<std::string_view> kSolves{
    "solve law step_size: 0.25;",
    "solve law;",
    "solve law step_size: h;",
    "solve law method: scheme step_size: h;",
    "if (x > 1.5) { solve law step_size: 0.25; }",
    "if (flip(0.7)) { solve law step_size: rate; }",
    R"(if (even(index)) { solve law step_size: 0.5; }
       else { solve law method: #Euler step_size: 0.1; x <- x + 0.1; })",
    "do advance;",
    "do advance size: h;",
    "float was <- x; solve law step_size: 0.25; y <- y + x - was;",
    "solve law t0: t tf: t + h step_size: 0.05;",
    "solve shared_clock step_size: 0.25;",
    "solve law step_size: 0.5; x <- x + rnd(0.1); solve shared_clock tf: cycle + h step_size: 0.25;",
    "solve law method: #dp853;",
    "solve decay method: even(index) ? #markov : #Euler step_size: 0.5;",
    "loop times: 2 { solve law step_size: 0.5; }"};

const std::vector<std::string_view> kInflows{"0",
                                             "0",
                                             "0",
                                             "t / 10",
                                             "total / 1000",
                                             "(dead(other) ? 0 : other.x / 10)",
                                             "(dead(other) ? 0 : other.seen / 10)",
                                             "gauss(0, 0.1)",
                                             "length(log) / 100"};

const std::vector<std::string_view> kMembers{"", "", "float aged update: aged + x;",
                                             "float noise <- 0.0 update: rnd(1.0);",
                                             "reflex early { if (x > 2) { return; } y <- y + 0.1; }"};

TEST(Together, RandomModelsGiveTheSameBitsWithLanesOnAndOffAndOnAnyThreads) {
  std::mt19937 random(5);
  const auto pick = [&](const auto& choices) { return choices[random() % choices.size()]; };
  const auto statement = [&] { return kStatements[random() % (random() % 2 == 0 ? 4 : kStatements.size())]; };
  int in_lanes = 0;
  constexpr int kCount = 120;
  for (int round = 0; round < kCount; ++round) {
    const std::string model =
        model_of({round % 8 == 0 ? "grid city" : "species city", pick(kInflows), statement(), pick(kSolves),
                  statement(), pick(kMembers), round % 3 == 0, pick(std::vector{2, 3, 7, 33, 67, 131, 301})});
    const Outcome expected = run_model(model, 3, {Kernels::evaluator, false});
    const bool is_profiled = round % 2 == 0;
    for (const Way way : {Way{Kernels::compiled, true, 1, is_profiled}, Way{Kernels::compiled, true, 2}}) {
      const Outcome outcome = run_model(model, 3, way);
      in_lanes += outcome.profile.find("SIMD") != std::string::npos ? 2 : 0;
      ASSERT_EQ(outcome.error, expected.error) << model;
      // Agents after one that fails may have written before their solve.
      ASSERT_EQ(expected.error.empty() ? outcome.output : outcome.output.substr(0, expected.output.size()),
                expected.output)
          << model;
    }
  }
  EXPECT_GT(in_lanes, kCount / 4);
  EXPECT_LT(in_lanes, kCount * 9 / 10);
}

std::string profile_of(const Parts& parts) {
  return run_model(model_of(parts), 2, {Kernels::compiled, true, 1, true}).profile;
}

TEST(Together, TakesEveryUsualFormToLanes) {
  const std::vector<Parts> forms{
      {.solve = "if (x > 1.5) { solve law; }"},
      {.before = "x <- x * 0.9;", .after = "y <- y + x; total <- total + x;"},
      {.solve = "do advance size: h;"},
      {.solve = "float was <- x; solve law; y <- x - was;", .is_asked = true},
      {.solve = "do advance;", .after = "tally <- tally + x;", .is_asked = true},
      {.solve = "solve law method: scheme step_size: h;"},
      {.species = "grid city"},
      {.before = "x <- x + rnd(0.1);"},
      {.after = "if (flip(0.1)) { create spark; } log << x; write x;"},
      {.after = "if (x > 4) { do die; }"},
      {.inflow = "other.seen"},
      {.solve = "solve shared_clock;"},
      {.members = "float aged update: aged + x;"},
  };
  for (const Parts& parts : forms) EXPECT_THAT(profile_of(parts), HasSubstr("SIMD lanes")) << model_of(parts);
}

TEST(Together, SaysWhichLineKeptASolveFromLanes) {
  EXPECT_THAT(profile_of({.inflow = "other.x"}), HasSubstr("not in lanes, line 15"));
  EXPECT_THAT(profile_of({.inflow = "gauss(0, 1)"}), HasSubstr("not in lanes, line 15"));
  EXPECT_THAT(profile_of({.before = "y <- other.x;"}), HasSubstr("not in lanes, line 20"));
  EXPECT_THAT(profile_of({.before = "y <- rnd(1.0);", .after = "x <- rnd(1.0);"}),
              HasSubstr("not in lanes, line 22"));
  EXPECT_THAT(profile_of({.solve = "loop times: 2 { solve law; }"}), HasSubstr("not in lanes, line 21"));
}

TEST(Together, AnAgentThatIsScheduledTwiceStepsTwice) {
  const std::string model = model_of({.species = "species city schedules: city + city"});
  EXPECT_EQ(run_model(model, 2, {Kernels::compiled}).output,
            run_model(model, 2, {Kernels::evaluator, false}).output);
}

TEST(Together, TheFirstAgentToFailIsTheOneNamed) {
  const std::string model = model_of({.inflow = "(index mod 100 = 77 ? x * x * x : 0)", .count = 1000});
  for (const int threads : {1, 2}) {
    EXPECT_THAT(run_model(model, 3, {Kernels::compiled, true, threads}).error, HasSubstr("of city77 is"));
  }
}

TEST(Together, ASolveThatIsAskedAgainGivesTheBitsOfOneThatIsWorkedOut) {
  for (const std::string_view inflow : {"0", "t / 1000", "cycle mod 2", "x > 3.5 ? x * x * x : 0"}) {
    const std::string model = fmt::format(R"(
      global {{ init {{ step <- 7.0; create room number: 9; }} }}
      species room {{
        float t; float x; float size;
        equation law {{ diff(x, t) = -x * x / size + ({}); }}
        reflex {{
          x <- 1.0 + rnd(2) + (cycle = 30 ? 3 : 0); size <- 2.0 + rnd(1);
          solve law method: flip(0.5) ? #rk4 : #Euler step_size: flip(0.5) ? 0.01 : 0.02;
          write x;
        }}
      }})",
                                          inflow);
    const Outcome expected = run_model(model, 40, {Kernels::evaluator, false});
    const Outcome outcome = run_model(model, 40, {Kernels::compiled, false});
    EXPECT_EQ(outcome.output, expected.output) << inflow;
    EXPECT_EQ(outcome.error, expected.error) << inflow;
  }
}

TEST(Together, ASumOverALargePopulationIsAddedInOrderOnAnyThreads) {
  const std::string model = R"(
    global {
      init { create drop number: 40001; ask drop[7] { do die; } }
      reflex { float total; ask drop { total <- total + x; } write total = 0 ? 1 : (drop sum_of each.x) - total; }
    }
    species drop { float x <- exp(rnd(20.0)); })";
  for (const int threads : {1, 2}) EXPECT_EQ(run_model(model, 1, {.threads = threads}).output, "0.0\n");
}

TEST(Together, FastMathChangesOnlyTheRounding) {
  const std::string model = R"(
    global { init { create body number: 50; } reflex tell when: cycle = 1 { write body[49].x; } }
    species body {
      float t; float x <- 1.0; float life <- 3.0;
      equation decay { diff(x, t) = -x / life; }
      reflex integrate { solve decay; }
    })";
  EXPECT_NEAR(std::stod(run_model(model, 2, {.fast_math = true}).output), std::exp(-1 / 3.0), 1e-13);
}

}  // namespace
}  // namespace gamut::dynamics
