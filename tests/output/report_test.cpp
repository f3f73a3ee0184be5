#include "output/report.h"

#include <gmock/gmock.h>

#include "base/random_stream.h"
#include "output/replay.h"

namespace gamut::output {
namespace {

using testing::HasSubstr;
using testing::Not;

std::shared_ptr<const Layer> random_layer(RandomStream& random, int marks) {
  auto layer = std::make_shared<Layer>();
  for (int mark = 0; mark < marks; ++mark) {
    layer->marks.push_back(
        {.at = {static_cast<float>(random.uniform()), static_cast<float>(random.uniform()), 0}, .turn = {}});
  }
  return layer;
}

Display map_of(std::shared_ptr<const Layer> layer) {
  Display display{"map", Scene(), {}};
  display.scene->layers.push_back(std::move(layer));
  return display;
}

TEST(Report, KeepsTextAsText) {
  const std::string hostile = "</script><img src=x>\xFF";
  const std::string html = report_html(
      {.title = hostile, .sections = {{.blocks = {Chart{.title = hostile}, Table{.rows = {{hostile}}}}}}});
  EXPECT_THAT(html, Not(HasSubstr("<img src=x>")));
  EXPECT_THAT(html, HasSubstr(R"(\u003c/script>\u003cimg src=x>)"));
}

TEST(Report, CarriesTheCodeForMapsOnlyIfItHasOne) {
  RandomStream random(1);
  Replay replay;
  EXPECT_THAT(report_html({.replay = &replay}), Not(HasSubstr("WebGLRenderer")));
  replay.keep(replay.add_track(), 0, map_of(random_layer(random, 1)), true);
  EXPECT_THAT(report_html({.replay = &replay}), HasSubstr("WebGLRenderer"));
}

TEST(Replay, StoresAnUnchangedLayerOnce) {
  RandomStream random(1);
  const Display display = map_of(random_layer(random, 20'000));
  Replay replay;
  const std::size_t track = replay.add_track();
  replay.keep(track, 0, display, false);
  const std::size_t one = replay.json().size();
  for (int cycle = 1; cycle < 10; ++cycle) replay.keep(track, cycle, display, false);
  EXPECT_LT(replay.json().size(), one + one / 10);
}

TEST(Replay, StaysWithinItsRoomAndKeepsBothEnds) {
  RandomStream random(1);
  Replay replay;
  const std::size_t track = replay.add_track();
  for (int cycle = 0; cycle < 40; ++cycle) {
    if (replay.wants(track) || cycle == 39)
      replay.keep(track, cycle, map_of(random_layer(random, 50'000)), cycle == 39);
  }
  const std::string json = replay.json();
  EXPECT_LT(json.size(), 8'100'000U);
  EXPECT_NE(json.find(R"("cycle":0,)"), std::string::npos);
  EXPECT_NE(json.find(R"("cycle":39,)"), std::string::npos);
}

}  // namespace
}  // namespace gamut::output
