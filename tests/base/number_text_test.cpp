#include "base/number_text.h"

#include <gtest/gtest.h>

namespace gamut {

TEST(FloatText, TakesAnExponentOutsideAThousandthToTenMillion) {
  EXPECT_EQ(float_text(0.001), "0.001");
  EXPECT_EQ(float_text(0.0001), "1.0E-4");
  EXPECT_EQ(float_text(9999999.0), "9999999.0");
  EXPECT_EQ(float_text(-3.1536e7), "-3.1536E7");
  EXPECT_EQ(float_text(0.1 + 0.2), "0.30000000000000004");
}

TEST(PlainFloatText, NeverTakesAnExponent) {
  EXPECT_EQ(plain_float_text(1e7), "10000000.0");
  EXPECT_EQ(plain_float_text(-1.25e23), "-125000000000000000000000.0");
  EXPECT_EQ(plain_float_text(3.1610045562866843e-4), "0.00031610045562867");
  EXPECT_EQ(plain_float_text(1e-30), "0.0");
}

}  // namespace gamut
