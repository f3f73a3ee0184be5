#include "markov/rate_matrix.h"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

namespace gamut::markov {
namespace {

// A spreadsheet rounds to nine digits or so, but a slow rate must not hide in the rounding of a fast one.
bool sums_to_zero(std::span<const double> rates) {
  double sum = 0;
  double size = 0;
  double slowest = INFINITY;
  for (const double rate : rates) {
    sum += rate;
    size += std::abs(rate);
    if (rate != 0) slowest = std::min(slowest, std::abs(rate));
  }
  return std::isfinite(size) && std::abs(sum) <= std::clamp(1e-3 * slowest, 1e-14 * size, 1e-9 * size);
}

bool rows_sum_to_zero(const Matrix& rates) {
  std::vector<double> row(rates.size());
  for (int to = 0; to < rates.size(); ++to) {
    for (int from = 0; from < rates.size(); ++from) row[from] = rates(to, from);
    if (!sums_to_zero(row)) return false;
  }
  return true;
}

std::optional<RateFault> find_faulty_entry(const RateMatrix& matrix) {
  for (int to = 0; to < matrix.rates.size(); ++to) {
    for (int from = 0; from < matrix.rates.size(); ++from) {
      const double rate = matrix.rates(to, from);
      if (std::isfinite(rate) && (rate >= 0 || to == from)) continue;
      return RateFault{to, from,
                       fmt::format("the rate from '{}' to '{}' (row {}, column {}) is {}; {}",
                                   matrix.names[from], matrix.names[to], to + 1, from + 1, rate,
                                   std::isfinite(rate) ? "a rate off the diagonal cannot be negative"
                                                       : "a rate must be finite")};
    }
  }
  return std::nullopt;
}

RateFault unbalanced_column(const RateMatrix& matrix, int from) {
  double leaving = 0;
  for (int to = 0; to < matrix.rates.size(); ++to) leaving += to == from ? 0 : matrix.rates(to, from);
  std::string message = fmt::format("column {} ('{}') sums to {:.6g}, but each column must sum to 0",
                                    from + 1, matrix.names[from], leaving + matrix.rates(from, from));
  if (rows_sum_to_zero(matrix.rates)) {
    message += "; the transpose would pass: row j, column i must hold the rate from i to j";
  } else {
    message += fmt::format("; its other rates call for {:.15g} on the diagonal", 0 - leaving);
  }
  return {from, from, message};
}

}  // namespace

std::optional<RateFault> find_fault(const RateMatrix& matrix) {
  if (auto fault = find_faulty_entry(matrix)) return fault;
  for (int from = 0; from < matrix.rates.size(); ++from) {
    if (!sums_to_zero(matrix.rates.column(from))) return unbalanced_column(matrix, from);
  }
  return std::nullopt;
}

}  // namespace gamut::markov
