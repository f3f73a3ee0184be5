#include <algorithm>
#include <cmath>

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "output/data/trail.h"
#include "output/layer_builder.h"
#include "output/pictures/scale.h"

namespace gamut::output {
namespace {

using space::Geometry;
using testing::ElementsAre;

RC_GTEST_PROP(Trail, KeepsBothEndsAndBothExtremesInBoundedRoom, (const std::vector<int>& values)) {
  RC_PRE(!values.empty());
  Trail trail;
  double x = 0;
  for (const int value : values) trail.add({.x = x++, .y = static_cast<double>(value)}, 8, true);
  Series series;
  set_points(series, trail.samples());

  RC_ASSERT(series.y.size() <= 10U);
  RC_ASSERT(series.x.front() == 0);
  RC_ASSERT(series.x.back() == x - 1);
  RC_ASSERT(std::is_sorted(series.x.begin(), series.x.end()));
  RC_ASSERT(*std::max_element(series.y.begin(), series.y.end()) ==
            *std::max_element(values.begin(), values.end()));
  RC_ASSERT(*std::min_element(series.y.begin(), series.y.end()) ==
            *std::min_element(values.begin(), values.end()));
  for (std::size_t point = 0; point < series.y.size(); ++point)
    RC_ASSERT(series.y[point] == values[static_cast<std::size_t>(series.x[point])]);
}

TEST(Thinning, KeepsALoneSpikeAndTheBandAroundIt) {
  Series series{.y = std::vector<double>(100'000, 1.0), .band_high = std::vector<double>(100'000, 2.0)};
  series.y[54'321] = 7;
  series.band_high[54'321] = 9;
  const Series kept = thinned({.series = {series}}, 100).series.front();
  const auto spike = std::max_element(kept.y.begin(), kept.y.end()) - kept.y.begin();
  EXPECT_LE(kept.y.size(), 102U);
  EXPECT_EQ(kept.x[spike], 54'321);
  EXPECT_EQ(kept.band_high[spike], 9);
}

Geometry square(double left, double top, double side) {
  return Geometry::polygon(
      {{left, top, 0}, {left + side, top, 0}, {left + side, top + side, 0}, {left, top + side, 0}});
}

TEST(LayerBuilder, StoresAShapeOnceWhateverItsPlaceAndSize) {
  LayerBuilder builder(1);
  builder.add(square(0, 0, 2), {}, kBlack, kNoColor, 0);
  builder.add(square(1000.1, 7.3, 6), {}, kWhite, kNoColor, 1);
  builder.add(square(0, 0, 2), {.depth = 5}, kBlack, kNoColor, 2);
  const Layer& layer = builder.layer;
  ASSERT_EQ(layer.shapes.size(), 2U);
  const Mark& second = layer.marks[1];
  EXPECT_EQ(second.shape, 0U);
  EXPECT_NEAR(second.at.x + second.scale * layer.ring(0)[0].x, 1000.1, 1e-3);
  EXPECT_NEAR(layer.shapes[1].depth * layer.marks[2].scale, 5, 1e-5);
}

TEST(LayerBuilder, LeavesOutWhatIsNotFinite) {
  LayerBuilder builder(1);
  builder.add(square(0, 0, INFINITY), {}, kBlack, kNoColor, 0);
  builder.add(square(0, 0, 1), {.depth = kGap}, kBlack, kNoColor, 0);
  EXPECT_TRUE(builder.layer.marks.empty());
  EXPECT_TRUE(builder.layer.vertices.empty());
}

std::vector<std::string> tick_texts(const Axis& axis, const std::vector<double>& values) {
  const Scale scale(axis, values, true);
  std::vector<std::string> texts;
  for (const Tick& tick : scale.ticks()) texts.push_back(tick.text);
  return texts;
}

TEST(Scale, NamesRoundNumbers) {
  EXPECT_THAT(tick_texts({}, {-0.03, 0.27}),
              ElementsAre("-0.05", "0", "0.05", "0.1", "0.15", "0.2", "0.25", "0.3"));
  EXPECT_THAT(tick_texts({.logarithmic = true}, {0, 2, 900}), ElementsAre("1", "10", "100", "1000"));
}

TEST(Scale, HasALengthWhateverTheValues) {
  for (const std::vector<double>& values :
       {std::vector<double>{}, {5, 5}, {kGap, INFINITY}, {-1e308, 1e308}, {1e-320}}) {
    const Scale scale({}, values, true);
    EXPECT_TRUE(std::isfinite(scale.share(0)));
    EXPECT_GE(scale.ticks().size(), 2U);
  }
}

}  // namespace
}  // namespace gamut::output
