// A picture in memory. Casting to Kind::image makes one from a path, an image file, a matrix or a grid.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "sim/value.h"

namespace gamut::sim {

// Never changed once it has been handed out.
class Image final : public Object {
 public:
  static constexpr Kind kKind = Kind::image;
  Image(int width, int height, std::vector<std::uint32_t> pixels)
      : Object(kKind), width(width), height(height), pixels(std::move(pixels)) {}

  std::string text(Style) const override {
    return "image(" + std::to_string(width) + "," + std::to_string(height) + ")";
  }
  std::uint32_t at(int x, int y) const { return pixels[static_cast<std::size_t>(y) * width + x]; }

  const int width;
  const int height;
  const std::vector<std::uint32_t> pixels;  // 0xAARRGGBB, not premultiplied, row after row from the top
};

}  // namespace gamut::sim
