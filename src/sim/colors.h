// Colours by name, as a number and as text.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "sim/value.h"

namespace gamut::sim {

struct NamedColor {
  std::string_view name;
  std::uint32_t argb;
};

// Those of CSS, and GAMA's own four. Color::name counts in this list.
std::span<const NamedColor> named_colors();
std::optional<Color> color_named(std::string_view name);

// Each channel is brought within 0 to 255.
Color color_of(int red, int green, int blue, int alpha = 255);

inline Color color_of_argb(std::uint32_t argb) {
  return {static_cast<std::uint8_t>(argb >> 16), static_cast<std::uint8_t>(argb >> 8),
          static_cast<std::uint8_t>(argb), static_cast<std::uint8_t>(argb >> 24)};
}
inline std::uint32_t argb_of(Color color) {
  return std::uint32_t{color.alpha} << 24 | color.red << 16 | color.green << 8 | color.blue;
}

// "red" or, nested, "#red" for any colour that has a name; else "rgb (1, 2, 3, 255)".
std::string color_text(Color color, Style style);

}  // namespace gamut::sim
