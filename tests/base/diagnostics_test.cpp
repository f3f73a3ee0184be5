#include "base/diagnostics.h"

#include <gtest/gtest.h>

namespace gamut {

TEST(Diagnostics, ShowsThePlaceInCharactersUnderTheSourceLine) {
  const Source source("m.gaml", "model m\n\té <- gamna;\n");
  EXPECT_EQ(render({Severity::error, source.place(15, 20), "unknown name"}),
            "m.gaml:2:7: error: unknown name\n    2 | \té <- gamna;\n      | \t     ^~~~~\n");
}

TEST(Diagnostics, SortsByPlaceAndDropsRepeats) {
  const Source source("m.gaml", "a\nb\n");
  Diagnostics diagnostics;
  diagnostics.error({&source, 2, 3}, "second");
  diagnostics.warn_once({&source, 0, 1}, "first");
  diagnostics.warn_once({&source, 2, 3}, "first");
  diagnostics.error({&source, 2, 3}, "second");
  const auto found = diagnostics.sorted();
  ASSERT_EQ(found.size(), 2);
  EXPECT_EQ(found[0].message, "first");
  EXPECT_EQ(found[1].message, "second");
}

TEST(DidYouMean, OffersOnlyANearName) {
  const std::vector<std::string> names{"beta", "gamma", "x"};
  EXPECT_EQ(did_you_mean("gamna", names), "; did you mean 'gamma'?");
  EXPECT_EQ(did_you_mean("btea", names), "; did you mean 'beta'?");
  EXPECT_EQ(did_you_mean("X", names), "; did you mean 'x'?");
  EXPECT_EQ(did_you_mean("y", names), "");
}

}  // namespace gamut
