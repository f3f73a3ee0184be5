// Random right sides must give the evaluator's bits, and its errors, in a kernel.
#include <random>

#include <gtest/gtest.h>

#include "running.h"

namespace gamut::dynamics {
namespace {

using Choices = std::vector<std::string_view>;

// In a form, F stands for a float expression, B for a bool and N for an int.
const Choices kFloatLeaves{"x", "y", "x", "y", "t", "a", "g", "z", "0.5", "2", "k", "stress", "table[cycle]"};
const Choices kFloatForms{"(F + F)",      "(F - F)",         "(F * F)",
                          "(F * F)",      "(F / F)",         "(F / (1 + abs(F)))",
                          "(-(F))",       "(F ^ 2)",         "(abs(F) ^ 1.5)",
                          "sin(F)",       "tanh(F)",         "exp(-abs(F))",
                          "sqrt(abs(F))", "ln(1 + abs(F))",  "ceil(F)",
                          "min(F, F)",    "max(F, F)",       "max([0, x, F])",
                          "sum([y, F])",  "(B ? F : F)",     "(x > 1 ? sqrt(x - 1) : F)",
                          "float(N)",     "capped(F)",       "capped(amount: F, limit: F)",
                          "looped(F)",    "world.scaled(F)", "(t > 100 ? table[99] : F)"};
const Choices kNeighbourForms{"(F * other.x)",
                              "(other.stress + F)",
                              "(other.t * F)",
                              "other.capped(F)",
                              "(other.z - F)",
                              "other.y",
                              "(spare = nil ? F : spare.x)",
                              "sum(body collect (each.a * each.x))",
                              "(body sum_of (each.y - x))",
                              "mean(body collect each.stress)",
                              "sum(friends accumulate [each.x / (a + each.a)])",
                              "(friends mean_of (each.friends sum_of (each.y * x)))",
                              "((body where (each.x > F)) sum_of each.y)",
                              "float(body count (each.x > y))",
                              "(body max_of each.x)",
                              "(friends sum_of (1 / (each.y - 1)))"};
const Choices kDrawingForms{"(F + gauss(0, 1))", "(flip(0.5) ? F : F)", "(F / rnd(1, 3))", "rnd(abs(F))"};
const Choices kBoolForms{"F < F",     "F >= F",   "F = F", "N != N",   "N <= N",
                         "(B and B)", "(B or B)", "!(B)",  "index > 1"};
const Choices kIntForms{"int(9 * F)",       "round(F)", "floor(F)",  "(N + k)",
                        "(N * 1000000007)", "(N - N)",  "(N div 3)", "(N mod (k + 2))",
                        "abs(N)",           "(-(N))",   "max(N, N)", "(7 div N)"};

class Writer {
 public:
  Writer(unsigned seed, Choices extra_forms) : random_(seed), extra_forms_(std::move(extra_forms)) {}

  std::string expand(std::string_view form, int depth) {
    std::string text;
    for (const char letter : form) {
      if (letter == 'F') {
        const bool is_extra = !extra_forms_.empty() && random_() % 3 == 0;
        text += expand(pick(depth <= 0 ? kFloatLeaves : is_extra ? extra_forms_ : kFloatForms), depth - 1);
      } else if (letter == 'B') {
        text += expand(depth < 0 ? "x < y" : pick(kBoolForms), depth - 1);
      } else if (letter == 'N') {
        text += expand(depth < 0 ? "int(5 * y)" : pick(kIntForms), depth - 1);
      } else {
        text += letter;
      }
    }
    return text;
  }

  std::string_view pick(const Choices& choices) { return choices[random_() % choices.size()]; }

 private:
  std::mt19937 random_;
  Choices extra_forms_;
};

std::string random_model(unsigned seed, const Choices& extra_forms, bool is_split) {
  Writer writer(seed, extra_forms);
  const std::string first = writer.expand("F", 3);
  const std::string second = writer.expand("F", 3);
  return fmt::format(
      R"(
    global {{
      float g <- 0.75;
      list<float> table <- [0.25, 1.5];
      float scaled (float amount) {{ return amount * g; }}
      init {{
        create body number: 10;
        ask body {{
          other <- body[(index * 3) mod 10];
          spare <- even(index) ? other : nil;
          friends <- body where (each.index < index mod 4);
        }}
      }}
    }}
    species body {{
      float t;
      float a <- 0.5 + index / 7;
      int k <- index mod 3;
      float x <- 0.3 + index / 6;
      float y <- 1.4 - index / 9 {};
      float z;
      float stress -> x / (1 + abs(x));
      body other;
      body spare;
      list<body> friends;
      float capped (float amount, float limit <- 0.8) {{
        float excess <- amount - limit;
        if (excess > 0) {{ return limit + excess / (a + 1); }}
        if (k = 1) {{ excess <- excess * y; }}
        return limit + excess;
      }}
      float looped (float amount) {{
        float total <- y;
        loop times: 2 {{ total <- total + amount; }}
        return total;
      }}
      equation law {} {{
        diff(x, t) = tanh({});
        diff(y, t) = tanh({});
        {}
      }}
      reflex integrate when: {} {{ solve law method: {} step_size: 0.3; }}
      reflex tell {{ write "" + x + " " + y + " " + z + " " + t; }}
    }})",
      writer.pick({"", "", "min: 0.6 max: a + 0.5"}),
      is_split ? "simultaneously: [body where (each.index != 6)]" : "", first, second,
      writer.pick({"", "z = x * y - t;"}), is_split ? "index = 2" : "true",
      writer.pick({"#Euler", "#rk4", "#Gill", "#DormandPrince54 min_step: 0.3 scalAbsoluteTolerance: 100"}));
}

void expect_the_evaluators_outcome(unsigned count, const Choices& extra_forms, bool is_split) {
  unsigned finished = 0;
  for (unsigned seed = 1; seed <= count; ++seed) {
    const std::string model = random_model(seed, extra_forms, is_split);
    const Outcome expected = run_model(model, 2, {Kernels::evaluator});
    finished += expected.error.empty() ? 1 : 0;
    for (const Way way : {Way{Kernels::interpreted}, Way{Kernels::compiled, seed % 2 == 0}}) {
      const Outcome outcome = run_model(model, 2, way);
      ASSERT_EQ(outcome.error, expected.error) << model;
      ASSERT_EQ(outcome.output, expected.output) << model;
    }
  }
  EXPECT_GT(finished, count / 2);
}

TEST(RandomRightSides, OfArithmeticActionsAndFunctions) { expect_the_evaluators_outcome(60, {}, false); }

TEST(RandomRightSides, ThatReadOtherAgents) { expect_the_evaluators_outcome(40, kNeighbourForms, false); }

TEST(RandomRightSides, OfSplitSystems) { expect_the_evaluators_outcome(60, kNeighbourForms, true); }

TEST(RandomRightSides, ThatDraw) {
  expect_the_evaluators_outcome(20, kDrawingForms, false);
  expect_the_evaluators_outcome(10, kDrawingForms, true);
}

}  // namespace
}  // namespace gamut::dynamics
