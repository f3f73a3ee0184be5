// Displays and charts as picture files. A map is seen from above.
#pragma once

#include <string>

#include "output/data/display.h"

namespace gamut::output {

enum class PictureFormat { png, svg };

// The bytes of the file. Throws a ModelError if Cairo cannot be loaded or fails.
std::string picture_of(const Display& display, PictureFormat format);
// A PNG file of that many pixels.
std::string picture_of(const Display& display, int width, int height);

}  // namespace gamut::output
