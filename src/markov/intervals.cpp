#include "markov/intervals.h"

#include <algorithm>
#include <cmath>

namespace gamut::markov {
namespace {

constexpr int kBits = 127;
constexpr int kTrailingBits = kBits - 16;

}  // namespace

Intervals::Intervals(const Matrix& chances) : size_(chances.size()) {
  for (int from = 0; from < size_; ++from) lay_out(from, chances.column(from));
}

void Intervals::lay_out(int from, std::span<const double> chances) {
  const auto width = [&](int to) { return static_cast<__uint128_t>(std::ldexp(chances[to], kBits)); };
  // The widest interval takes up what rounding leaves over.
  const auto widest = std::max_element(chances.begin(), chances.end()) - chances.begin();
  __uint128_t left_over = __uint128_t{1} << kBits;
  for (int to = 0; to < size_; ++to) left_over -= to == widest ? 0 : width(to);

  __uint128_t end = 0;
  for (int to = 0; to < size_; ++to) {
    end += to == widest ? left_over : width(to);
    ends_.push_back(end);
    leading_ends_.push_back(static_cast<std::uint16_t>(std::min<__uint128_t>(end >> kTrailingBits, 0xFFFF)));
  }
  std::uint16_t to = 0;
  for (int guide = 0; guide < kGuides; ++guide) {
    while (leading_end(to, from) < guide << 8) ++to;
    first_candidates_.push_back(to);
  }
}

int Intervals::settle_tie(int from, std::uint16_t leading, Stream& rest) const {
  const __uint128_t high = rest.word();
  const __uint128_t trailing = (high << 64 | rest.word()) >> (128 - kTrailingBits);
  const __uint128_t z = __uint128_t{leading} << kTrailingBits | trailing;
  const auto ends = ends_.begin() + std::ptrdiff_t{from} * size_;
  return static_cast<int>(std::upper_bound(ends, ends + size_, z) - ends);
}

}  // namespace gamut::markov
