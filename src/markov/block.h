// Takes a block of agents through many steps while it sits in the CPU's nearest cache. The draws depend
// on the block's seed alone, not on the width of the CPU's vectors.
#pragma once

#include <cstdint>
#include <span>

#include "markov/draws.h"
#include "markov/intervals.h"

namespace gamut::markov {

constexpr int kBlockAgents = 8192;

// `counts` has a row of intervals.size() for each step; the block's agents are added to it.
void advance_block(std::span<std::uint8_t> states, const Intervals& intervals, std::uint64_t seed,
                   std::span<Count> counts);
void advance_block(std::span<std::uint16_t> states, const Intervals& intervals, std::uint64_t seed,
                   std::span<Count> counts);

}  // namespace gamut::markov
