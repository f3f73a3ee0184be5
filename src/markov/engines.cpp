#include "markov/engines.h"

#include <algorithm>
#include <memory>
#include <mutex>
#include <new>
#include <numeric>

#include <sys/mman.h>
#include <unistd.h>

#include "base/error.h"
#include "markov/block.h"
#include "markov/threads.h"

namespace gamut::markov {
namespace {

[[noreturn]] void refuse_to_hold(Count agents) {
  fail("{} agents do not fit in memory; the counts engine (--engine counts) draws the same law without them",
       agents);
}

// Faulting in small pages costs as much as twenty steps. This is advice, so a refusal does no harm.
void ask_for_huge_pages(void* start, std::size_t bytes) {
  constexpr std::size_t kHugePage = 2 << 20;
  if (std::align(kHugePage, kHugePage, start, bytes) == nullptr) return;
  madvise(start, bytes / kHugePage * kHugePage, MADV_HUGEPAGE);
}

template <class State>
std::vector<State> states_in_order(std::span<const Count> counts, Count agents) {
  // Linux grants more memory than it has, and kills the process that uses it.
  static const Count memory = sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE);
  if (agents > memory / 4 * 3 / Count{sizeof(State)}) refuse_to_hold(agents);
  std::vector<State> states;
  try {
    states.reserve(agents);
  } catch (const std::bad_alloc&) {
    refuse_to_hold(agents);
  }
  ask_for_huge_pages(states.data(), agents * sizeof(State));
  for (std::size_t compartment = 0; compartment < counts.size(); ++compartment) {
    states.insert(states.end(), counts[compartment], static_cast<State>(compartment));
  }
  return states;
}

}  // namespace

Agents::Agents(std::span<const Count> counts, std::uint64_t seed)
    : size_(std::accumulate(counts.begin(), counts.end(), Count{0})), seeds_(seed) {
  if (counts.size() <= 256) {
    states_ = states_in_order<std::uint8_t>(counts, size_);
  } else {
    states_ = states_in_order<std::uint16_t>(counts, size_);
  }
}

int Agents::compartment_of(Count agent) const {
  return std::visit([&](const auto& states) -> int { return states.at(agent); }, states_);
}

void Agents::advance(const Intervals& intervals, std::span<Count> counts, int threads,
                     const std::function<void()>& poll) {
  const std::uint64_t seed = seeds_.word();
  std::fill(counts.begin(), counts.end(), 0);
  std::mutex adding;
  share_out((size_ + kBlockAgents - 1) / kBlockAgents, threads, [&](Count first, Count last) {
    std::vector<Count> found(counts.size(), 0);
    for (Count block = first; block < last; ++block) {
      poll();
      const Count start = block * kBlockAgents;
      const Count agents = std::min<Count>(kBlockAgents, size_ - start);
      const auto advance_states = [&](auto& states) {
        advance_block(std::span(states).subspan(start, agents), intervals, seed_of_part(seed, block), found);
      };
      std::visit(advance_states, states_);
    }
    const std::scoped_lock lock(adding);
    for (std::size_t i = 0; i < counts.size(); ++i) counts[i] += found[i];
  });
}

void CountStepper::prepare(const Matrix& chances) {
  destinations_.resize(chances.size());
  for (int from = 0; from < chances.size(); ++from) {
    destinations_[from].clear();
    for (int to = 0; to < chances.size(); ++to) destinations_[from].add(to, chances(to, from));
    destinations_[from].prepare();
  }
}

void CountStepper::step(std::span<const Count> before, Stream& stream, std::span<Count> after) const {
  for (std::size_t from = 0; from < before.size(); ++from)
    destinations_[from].draw(before[from], stream, after);
}

}  // namespace gamut::markov
