// A transition matrix as intervals of [0, 1): an agent draws z, and goes to the compartment in whose
// interval z lies.
//
// The intervals' ends have 127 bits, so that no chance is too small to have one. An agent first draws only
// the leading 16 bits of z. They decide its move unless they equal those of an end, which is rare, and only
// then does it draw the rest.
#pragma once

#include <cstdint>
#include <vector>

#include "markov/draws.h"
#include "markov/matrix.h"

namespace gamut::markov {

class Intervals {
 public:
  explicit Intervals(const Matrix& chances);

  int size() const { return size_; }
  // The leading bits of the point where the interval of `to` ends.
  std::uint16_t leading_end(int to, int from) const { return leading_ends_[from * size_ + to]; }

  int destination(int from, std::uint16_t leading, Stream& rest) const {
    int to = first_candidates_[from * kGuides + (leading >> 8)];
    while (leading_end(to, from) < leading) ++to;
    if (leading_end(to, from) == leading && to + 1 < size_) [[unlikely]]
      return settle_tie(from, leading, rest);
    return to;
  }

 private:
  static constexpr int kGuides = 256;

  void lay_out(int from, std::span<const double> chances);
  int settle_tie(int from, std::uint16_t leading, Stream& rest) const;

  int size_;
  std::vector<__uint128_t> ends_;
  std::vector<std::uint16_t> leading_ends_;
  std::vector<std::uint16_t> first_candidates_;  // where to start the search, by the first byte of z
};

}  // namespace gamut::markov
