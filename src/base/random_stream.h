// GAMA's random stream: for one seed, the same draws in the same order.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

namespace gamut {

// The generator is MT19937 (Matsumoto and Nishimura, 1998); uniform and normal draws are built from
// its words as the specification of java.util.Random prescribes.
class RandomStream {
 public:
  explicit RandomStream(double seed = 1.0) : seed_(seed) {}

  double seed() const { return seed_; }
  std::uint64_t words_used() const { return blocks_ * kWords + next_ - kWords; }

  std::uint32_t word() {
    if (next_ == kWords) [[unlikely]]
      refill();
    return output_[next_++];
  }

  // In [0, 1).
  double uniform() {
    const std::uint64_t high = word() >> 6;
    const std::uint64_t low = word() >> 5;
    return static_cast<double>(static_cast<std::int64_t>(high << 27 | low)) * 0x1p-53;
  }

  double between(double low, double high) { return low + (high - low) * uniform(); }

  // Both bounds can be drawn.
  int between(int low, int high) {
    const auto count = static_cast<double>(std::int64_t{high} - low + 1);
    return static_cast<int>(low + static_cast<std::int64_t>(count * uniform()));
  }

  // With mean 0 and standard deviation 1.
  double normal();

 private:
  static constexpr std::uint32_t kWords = 624;

  // Seeding waits for the first draw: most runs of a deterministic model never make one.
  void initialise();
  void refill();

  double seed_;
  std::uint32_t next_ = kWords;
  std::uint64_t blocks_ = 0;
  std::optional<double> spare_normal_;
  std::array<std::uint32_t, kWords> state_{};
  std::array<std::uint32_t, kWords> output_{};
};

}  // namespace gamut
