#include "markov/block.h"

// Highway compiles this file once for each instruction set and picks one at run time.
#define HWY_DISABLED_TARGETS (HWY_SSE4 | HWY_AVX3_DL | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "markov/block.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gamut::markov::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr int kGroup = 64;         // agents in the widest vector
constexpr int kGenerators = 16;    // one word of each makes the draws of a group
constexpr int kTableEntries = 16;  // what a byte shuffle can look up

using ByteLanes = hn::CappedTag<std::int8_t, kGroup>;
using WordLanes = hn::CappedTag<std::uint64_t, kGenerators / 2>;

// The leading 16 bits of each agent's z: for each group, 64 high bytes and then 64 low bytes. They are kept
// with the top bit flipped, since only signed bytes can be compared in one instruction.
class Draws {
 public:
  explicit Draws(Stream& seeder) {
    for (auto& row : state_) {
      for (std::uint64_t& word : row) word = seeder.word();
    }
  }

  const std::int8_t* high(int agent) const {
    return reinterpret_cast<const std::int8_t*>(words_) + (agent + (agent & -kGroup));
  }
  const std::int8_t* low(int agent) const { return high(agent) + kGroup; }
  std::uint16_t leading(int agent) const { return (*high(agent) + 128) << 8 | (*low(agent) + 128); }

  void renew(int agents) {
    const WordLanes lanes;
    for (std::size_t first = 0; first < kGenerators / 2; first += hn::Lanes(lanes)) {
      // Two vectors at a time, so that one fills the other's latency.
      Generator highs = load(first);
      Generator lows = load(first + kGenerators / 2);
      std::uint64_t* out = words_ + first;
      for (int agent = 0; agent < agents; agent += kGroup, out += kGenerators) {
        hn::Store(highs.next(), lanes, out);
        hn::Store(lows.next(), lanes, out + kGenerators / 2);
      }
      store(highs, first);
      store(lows, first + kGenerators / 2);
    }
  }

 private:
  // Stream::word, in lanes.
  struct Generator {
    hn::Vec<WordLanes> a, b, c, d;

    HWY_INLINE hn::Vec<WordLanes> next() {
      const auto result = hn::RotateRight<64 - 23>(a + d) + a;
      const auto shifted = hn::ShiftLeft<17>(b);
      c = c ^ a;
      d = d ^ b;
      b = b ^ c;
      a = a ^ d;
      c = c ^ shifted;
      d = hn::RotateRight<64 - 45>(d);
      return result;
    }
  };

  HWY_INLINE Generator load(std::size_t first) const {
    const WordLanes lanes;
    return {hn::Load(lanes, state_[0] + first), hn::Load(lanes, state_[1] + first),
            hn::Load(lanes, state_[2] + first), hn::Load(lanes, state_[3] + first)};
  }

  HWY_INLINE void store(const Generator& generator, std::size_t first) {
    const WordLanes lanes;
    hn::Store(generator.a, lanes, state_[0] + first);
    hn::Store(generator.b, lanes, state_[1] + first);
    hn::Store(generator.c, lanes, state_[2] + first);
    hn::Store(generator.d, lanes, state_[3] + first);
  }

  alignas(64) std::uint64_t state_[4][kGenerators];
  alignas(64) std::uint64_t words_[kBlockAgents / kGroup * kGenerators];
};

// One end of an interval for each compartment that an agent may be in, in the form of the draws.
struct EndTable {
  alignas(16) std::int8_t high[kTableEntries];
  alignas(16) std::int8_t low[kTableEntries];
};

void fill_tables(const Intervals& intervals, EndTable* tables) {
  for (int to = 0; to + 1 < intervals.size(); ++to) {
    for (int from = 0; from < intervals.size(); ++from) {
      tables[to].high[from] = static_cast<std::int8_t>((intervals.leading_end(to, from) >> 8) - 128);
      tables[to].low[from] = static_cast<std::int8_t>((intervals.leading_end(to, from) & 0xFF) - 128);
    }
  }
}

template <class State>
HWY_NOINLINE void jump_one_by_one(State* states, int first, int last, const Draws& draws,
                                  const Intervals& intervals, Stream& rest) {
  for (int agent = first; agent < last; ++agent) {
    states[agent] = static_cast<State>(intervals.destination(states[agent], draws.leading(agent), rest));
  }
}

// An agent's new compartment is the number of ends that lie below its draw.
void jump_in_lanes(std::int8_t* states, int agents, const Draws& draws, const EndTable* tables,
                   const Intervals& intervals, Stream& rest) {
  const ByteLanes lanes;
  const int width = static_cast<int>(hn::Lanes(lanes));
  const EndTable* const last = tables + intervals.size() - 1;
  for (int agent = 0; agent < agents; agent += width) {
    const auto from = hn::LoadU(lanes, states + agent);
    const auto high = hn::Load(lanes, draws.high(agent));
    const auto low = hn::Load(lanes, draws.low(agent));
    auto to = hn::Zero(lanes);
    auto tied = hn::FirstN(lanes, 0);
    for (const EndTable* table = tables; table != last; ++table) {
      const auto end_high = hn::TableLookupBytes(hn::LoadDup128(lanes, table->high), from);
      const auto end_low = hn::TableLookupBytes(hn::LoadDup128(lanes, table->low), from);
      const auto level = high == end_high;
      to = to - hn::VecFromMask(lanes, hn::Or(high > end_high, hn::And(level, low > end_low)));
      tied = hn::Or(tied, hn::And(level, low == end_low));
    }
    if (HWY_LIKELY(hn::AllFalse(lanes, tied))) {
      hn::StoreU(to, lanes, states + agent);
    } else {
      jump_one_by_one(reinterpret_cast<std::uint8_t*>(states), agent, agent + width, draws, intervals, rest);
    }
  }
}

void count_in_lanes(const std::int8_t* states, int agents, std::span<Count> counts) {
  const ByteLanes lanes;
  counts[0] += agents;
  for (std::size_t compartment = 1; compartment < counts.size(); ++compartment) {
    const auto wanted = hn::Set(lanes, static_cast<std::int8_t>(compartment));
    Count found = 0;
    for (int agent = 0; agent < agents; agent += static_cast<int>(hn::Lanes(lanes))) {
      found += static_cast<Count>(hn::CountTrue(lanes, hn::LoadU(lanes, states + agent) == wanted));
    }
    counts[compartment] += found;
    counts[0] -= found;
  }
}

template <class State>
void advance(std::span<State> states, const Intervals& intervals, std::uint64_t seed,
             std::span<Count> counts) {
  Stream rest(seed);
  Draws draws(rest);
  const int agents = static_cast<int>(states.size());
  const bool fits_tables =
      sizeof(State) == 1 && intervals.size() <= kTableEntries && HWY_TARGET != HWY_SCALAR;
  const int in_lanes = fits_tables ? agents / kGroup * kGroup : 0;
  auto* const bytes = reinterpret_cast<std::int8_t*>(states.data());
  EndTable tables[kTableEntries - 1] = {};
  if (in_lanes > 0) fill_tables(intervals, tables);

  for (; !counts.empty(); counts = counts.subspan(intervals.size())) {
    draws.renew(agents);
    if (in_lanes > 0) {
      jump_in_lanes(bytes, in_lanes, draws, tables, intervals, rest);
      count_in_lanes(bytes, in_lanes, counts.first(intervals.size()));
    }
    jump_one_by_one(states.data(), in_lanes, agents, draws, intervals, rest);
    for (const State state : states.subspan(in_lanes)) ++counts[state];
  }
}

void advance_narrow(std::span<std::uint8_t> states, const Intervals& intervals, std::uint64_t seed,
                    std::span<Count> counts) {
  advance(states, intervals, seed, counts);
}

void advance_wide(std::span<std::uint16_t> states, const Intervals& intervals, std::uint64_t seed,
                  std::span<Count> counts) {
  advance(states, intervals, seed, counts);
}

}  // namespace
}  // namespace gamut::markov::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gamut::markov {

HWY_EXPORT(advance_narrow);
HWY_EXPORT(advance_wide);

void advance_block(std::span<std::uint8_t> states, const Intervals& intervals, std::uint64_t seed,
                   std::span<Count> counts) {
  HWY_DYNAMIC_DISPATCH(advance_narrow)(states, intervals, seed, counts);
}

void advance_block(std::span<std::uint16_t> states, const Intervals& intervals, std::uint64_t seed,
                   std::span<Count> counts) {
  HWY_DYNAMIC_DISPATCH(advance_wide)(states, intervals, seed, counts);
}

}  // namespace gamut::markov
#endif
