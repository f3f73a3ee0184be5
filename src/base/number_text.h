// Numbers as GAML prints them.
#pragma once

#include <string>

namespace gamut {

// The shortest text that reads back as the same number: "1.0", "0.25", "1.0E7", "NaN", "Infinity".
std::string float_text(double number);

// The form that a number takes inside a printed container: no exponent, at most 17 decimals.
std::string plain_float_text(double number);

}  // namespace gamut
