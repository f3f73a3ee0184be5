// Colours of charts and scenes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace gamut::output {

struct Color {
  std::uint8_t red = 0;
  std::uint8_t green = 0;
  std::uint8_t blue = 0;
  std::uint8_t alpha = 255;

  bool operator==(const Color&) const = default;
  bool visible() const { return alpha > 0; }
  bool is_dark() const { return 299 * red + 587 * green + 114 * blue < 128000; }
  Color faded(double opacity) const { return {red, green, blue, static_cast<std::uint8_t>(alpha * opacity)}; }
};

inline constexpr Color kWhite{255, 255, 255};
inline constexpr Color kBlack{0, 0, 0};
inline constexpr Color kInk{29, 37, 48};
inline constexpr Color kNoColor{0, 0, 0, 0};

// The colour that a chart gives its series number `index` if it names none.
Color palette_color(std::size_t index);

// The colour at `share`, from 0 to 1, of evenly spaced stops.
Color along_ramp(std::span<const Color> stops, double share);

}  // namespace gamut::output
