// A square matrix over compartments. Entry (to, from) is about the move from `from` to `to`, so that a
// column holds all that can happen to one compartment.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace gamut::markov {

// A dense matrix beyond this size takes minutes to exponentiate.
constexpr int kMostDenseCompartments = 2048;

class Matrix {
 public:
  explicit Matrix(int size = 0) { reset(size); }

  // All zero.
  void reset(int size) {
    size_ = size;
    entries_.assign(offset(size), 0.0);
  }

  int size() const { return size_; }
  double& operator()(int to, int from) { return entries_[offset(from) + to]; }
  double operator()(int to, int from) const { return entries_[offset(from) + to]; }
  std::span<double> column(int from) { return {data() + offset(from), offset(1)}; }
  std::span<const double> column(int from) const { return {data() + offset(from), offset(1)}; }
  double* data() { return entries_.data(); }
  const double* data() const { return entries_.data(); }

  std::vector<double> times(std::span<const double> vector) const {
    std::vector<double> product(size_, 0.0);
    for (int from = 0; from < size_; ++from) {
      for (int to = 0; to < size_; ++to) product[to] += (*this)(to, from) * vector[from];
    }
    return product;
  }

 private:
  std::size_t offset(int column) const { return static_cast<std::size_t>(column) * size_; }

  int size_ = 0;
  std::vector<double> entries_;
};

}  // namespace gamut::markov
