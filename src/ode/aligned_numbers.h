// Doubles that start on a cache line, so that no vector load or store straddles two.
#pragma once

#include <cstdint>
#include <vector>

namespace gamut::ode {

class AlignedNumbers {
 public:
  void resize(std::size_t count) { storage_.resize(count + kLine / sizeof(double)); }  // may move the numbers

  double* data() { return storage_.data() + padding(); }
  const double* data() const { return storage_.data() + padding(); }

 private:
  static constexpr std::size_t kLine = 64;

  std::size_t padding() const {
    return -reinterpret_cast<std::uintptr_t>(storage_.data()) % kLine / sizeof(double);
  }

  std::vector<double> storage_;
};

}  // namespace gamut::ode
