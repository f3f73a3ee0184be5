#include "ode/methods.h"

#include <array>
#include <cmath>
#include <numbers>

namespace gamut::ode {
namespace {

constexpr std::array<std::string_view, 13> kNames{
    "Euler",          "Midpoint",        "rk4",   "Gill",         "ThreeEighthes",
    "Luther",         "DormandPrince54", "dp853", "HighamHall54", "GraggBulirschStoer",
    "AdamsBashforth", "AdamsMoulton",    "bdf"};

using Weights = std::vector<double>;

struct Row {
  double time;
  Weights weights;
};

Tableau tableau_from(int order, const std::vector<Row>& rows, const Weights& result) {
  Tableau tableau;
  tableau.order = order;
  for (const Row& row : rows) tableau.stages.push_back({row.time, Blend(row.weights)});
  tableau.result = Blend(result);
  return tableau;
}

Tableau euler() { return tableau_from(1, {}, {1}); }

Tableau midpoint() { return tableau_from(2, {{0.5, {0.5}}}, {0, 1}); }

Tableau rk4() {
  return tableau_from(4, {{0.5, {0.5}}, {0.5, {0, 0.5}}, {1, {0, 0, 1}}}, {1. / 6, 1. / 3, 1. / 3, 1. / 6});
}

Tableau gill() {
  const double root = std::numbers::sqrt2;
  return tableau_from(
      4, {{0.5, {0.5}}, {0.5, {(root - 1) / 2, (2 - root) / 2}}, {1, {0, -root / 2, (2 + root) / 2}}},
      {1. / 6, (2 - root) / 6, (2 + root) / 6, 1. / 6});
}

Tableau three_eighths() {
  return tableau_from(4, {{1. / 3, {1. / 3}}, {2. / 3, {-1. / 3, 1}}, {1, {1, -1, 1}}},
                      {1. / 8, 3. / 8, 3. / 8, 1. / 8});
}

Tableau luther() {
  const double q = std::sqrt(21.0);
  return tableau_from(
      6,
      {
          {1, {1}},
          {0.5, {3. / 8, 1. / 8}},
          {2. / 3, {8. / 27, 2. / 27, 8. / 27}},
          {(7 - q) / 14, {(9 * q - 21) / 392, (8 * q - 56) / 392, (336 - 48 * q) / 392, (3 * q - 63) / 392}},
          {(7 + q) / 14,
           {(-1155 - 255 * q) / 1960, (-280 - 40 * q) / 1960, -320 * q / 1960, (63 + 363 * q) / 1960,
            (2352 + 392 * q) / 1960}},
          {1,
           {(330 + 105 * q) / 180, 120. / 180, (280 * q - 200) / 180, (126 - 189 * q) / 180,
            (-686 - 126 * q) / 180, (490 - 70 * q) / 180}},
      },
      {1. / 20, 0, 16. / 45, 0, 49. / 180, 49. / 180, 1. / 20});
}

Tableau dormand_prince_54() {
  Tableau tableau =
      tableau_from(5,
                   {
                       {1. / 5, {1. / 5}},
                       {3. / 10, {3. / 40, 9. / 40}},
                       {4. / 5, {44. / 45, -56. / 15, 32. / 9}},
                       {8. / 9, {19372. / 6561, -25360. / 2187, 64448. / 6561, -212. / 729}},
                       {1, {9017. / 3168, -355. / 33, 46732. / 5247, 49. / 176, -5103. / 18656}},
                   },
                   {35. / 384, 0, 500. / 1113, 125. / 192, -2187. / 6784, 11. / 84});
  tableau.error =
      Blend(Weights{71. / 57600, 0, -71. / 16695, 71. / 1920, -17253. / 339200, 22. / 525, -1. / 40});
  return tableau;
}

// The coefficients of Hairer, Norsett and Wanner's DOP853, rounded to doubles.
Tableau dormand_prince_853() {
  Tableau tableau = tableau_from(
      8,
      {
          {0.05260015195876773, {0.05260015195876773}},
          {0.0789002279381516, {0.0197250569845379, 0.0591751709536137}},
          {0.1183503419072274, {0.02958758547680685, 0, 0.08876275643042054}},
          {0.2816496580927726, {0.2413651341592667, 0, -0.8845494793282861, 0.924834003261792}},
          {0.3333333333333333, {0.037037037037037035, 0, 0, 0.17082860872947386, 0.12546768756682242}},
          {0.25, {0.037109375, 0, 0, 0.17025221101954405, 0.06021653898045596, -0.017578125}},
          {0.3076923076923077,
           {0.03709200011850479, 0, 0, 0.17038392571223998, 0.10726203044637328, -0.015319437748624402,
            0.008273789163814023}},
          {0.6512820512820513,
           {0.6241109587160757, 0, 0, -3.3608926294469414, -0.868219346841726, 27.59209969944671,
            20.154067550477894, -43.48988418106996}},
          {0.6,
           {0.47766253643826434, 0, 0, -2.4881146199716677, -0.590290826836843, 21.230051448181193,
            15.279233632882423, -33.28821096898486, -0.020331201708508627}},
          {0.8571428571428571,
           {-0.9371424300859873, 0, 0, 5.186372428844064, 1.0914373489967295, -8.149787010746927,
            -18.52006565999696, 22.739487099350505, 2.4936055526796523, -3.0467644718982196}},
          {1.0,
           {2.273310147516538, 0, 0, -10.53449546673725, -2.0008720582248625, -17.9589318631188,
            27.94888452941996, -2.8589982771350235, -8.87285693353063, 12.360567175794303,
            0.6433927460157636}},
      },
      {0.054293734116568765, 0, 0, 0, 0, 4.450312892752409, 1.8915178993145003, -5.801203960010585,
       0.3111643669578199, -0.1521609496625161, 0.20136540080403034, 0.04471061572777259});
  tableau.error = Blend(Weights{0.01312004499419488, 0, 0, 0, 0, -1.2251564463762044, -0.4957589496572502,
                                1.6643771824549864, -0.35032884874997366, 0.3341791187130175,
                                0.08192320648511571, -0.022355307863886294});
  tableau.coarse_error = Blend(Weights{-0.18980075407240762, 0, 0, 0, 0, 4.450312892752409,
                                       1.8915178993145003, -5.801203960010585, -0.4226823213237919,
                                       -0.1521609496625161, 0.20136540080403034, 0.02265179219836082});
  return tableau;
}

Tableau higham_hall_54() {
  Tableau tableau = tableau_from(5,
                                 {
                                     {2. / 9, {2. / 9}},
                                     {1. / 3, {1. / 12, 1. / 4}},
                                     {1. / 2, {1. / 8, 0, 3. / 8}},
                                     {3. / 5, {91. / 500, -27. / 100, 78. / 125, 8. / 125}},
                                     {1, {-11. / 20, 27. / 20, 12. / 5, -36. / 5, 5}},
                                 },
                                 {1. / 12, 0, 27. / 32, -4. / 3, 125. / 96, 5. / 48});
  tableau.error = Blend(Weights{-1. / 20, 0, 81. / 160, -6. / 5, 25. / 32, 1. / 16, -1. / 10});
  return tableau;
}

}  // namespace

std::span<const std::string_view> method_names() { return kNames; }

std::optional<Method> method_named(std::string_view name) {
  for (std::size_t index = 0; index < kNames.size(); ++index) {
    if (kNames[index] == name) return static_cast<Method>(index);
  }
  return std::nullopt;
}

Blend::Blend(std::span<const double> weights) {
  for (int stage = 0; stage < std::ssize(weights); ++stage) {
    if (weights[stage] != 0) terms.push_back({stage, weights[stage]});
  }
  // Halving the step instead of the slope rounds alike, and takes a product off the critical path.
  if (terms.size() == 1 && terms[0].weight == 0.5) std::swap(scale, terms[0].weight);
}

const Tableau& tableau_of(Method method) {
  static const std::array tableaus{euler(),
                                   midpoint(),
                                   rk4(),
                                   gill(),
                                   three_eighths(),
                                   luther(),
                                   dormand_prince_54(),
                                   dormand_prince_853(),
                                   higham_hall_54()};
  return tableaus.at(static_cast<std::size_t>(method));
}

}  // namespace gamut::ode
