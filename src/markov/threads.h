// Work shared out among threads. It is the only place of this layer that needs oneTBB's headers.
#pragma once

#include <cstdint>
#include <functional>

namespace gamut::markov {

// Calls `work(first, last)` for ranges that together make [0, count). `threads` is 0 for one on each core.
void share_out(std::int64_t count, int threads, const std::function<void(std::int64_t, std::int64_t)>& work);

}  // namespace gamut::markov
