#include "base/random_stream.h"

#include <gtest/gtest.h>

namespace gamut {

TEST(RandomStream, DrawsWhatGamaDrawsForTheSameSeed) {
  RandomStream stream(42.0);
  EXPECT_EQ(stream.between(0.0, 1.0), 0.9129363161737717);
  EXPECT_EQ(stream.between(0, 100), 83);
  EXPECT_EQ(stream.between(5, 10), 7);
  EXPECT_EQ(stream.between(-2.0, 2.0), 1.608281616364304);
  for (int flip = 0; flip < 4; ++flip) stream.uniform();
  EXPECT_EQ(stream.words_used(), 16);
  EXPECT_DOUBLE_EQ(stream.normal(), 0.4749904788581145);
  EXPECT_DOUBLE_EQ(10 + 2 * stream.normal(), 9.704393081465746);
}

}  // namespace gamut
