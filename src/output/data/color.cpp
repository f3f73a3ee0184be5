#include "output/data/color.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace gamut::output {

Color palette_color(std::size_t index) {
  static constexpr std::array<Color, 10> kPalette{{{47, 111, 208},
                                                   {224, 88, 60},
                                                   {32, 156, 116},
                                                   {226, 160, 32},
                                                   {138, 92, 200},
                                                   {44, 168, 200},
                                                   {212, 92, 156},
                                                   {128, 152, 48},
                                                   {148, 104, 76},
                                                   {108, 120, 136}}};
  return kPalette[index % kPalette.size()];
}

Color along_ramp(std::span<const Color> stops, double share) {
  if (stops.empty() || std::isnan(share)) return kNoColor;
  const double place = std::clamp(share, 0.0, 1.0) * static_cast<double>(stops.size() - 1);
  const auto index = static_cast<std::size_t>(place);
  const Color from = stops[index];
  const Color to = stops[std::min(index + 1, stops.size() - 1)];
  const auto mix = [weight = place - static_cast<double>(index)](double a, double b) {
    return static_cast<std::uint8_t>(std::lround(a + (b - a) * weight));
  };
  return {mix(from.red, to.red), mix(from.green, to.green), mix(from.blue, to.blue),
          mix(from.alpha, to.alpha)};
}

}  // namespace gamut::output
