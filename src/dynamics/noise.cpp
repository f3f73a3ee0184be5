#include "dynamics/noise.h"

#include <algorithm>

#include "dynamics/footprint.h"

namespace gamut::dynamics {

bool draws_at_random(const Feed& feed) {
  return std::ranges::any_of(feed.callbacks, [](const Feed::Callback& callback) {
    Footprint footprint;
    footprint.add(*callback.written, nullptr);
    return footprint.draws.has_value();
  });
}

}  // namespace gamut::dynamics
