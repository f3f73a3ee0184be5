// The derivatives of a system's slopes by its state, from its kernel by automatic differentiation. The
// matrix is sparse, by rows: a slope has an entry for each variable that it can depend on, and its own.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ode/graph.h"

namespace gamut::ode {

class Jacobian {
 public:
  // The kernel must outlive it.
  Jacobian(const Kernel& kernel, const Tables& tables);

  bool fits(const Tables& tables) const { return graph_.fits(tables); }
  // Not if the kernel has callbacks, nor if thousands of variables all depend on one another.
  bool is_known() const { return !row_starts_.empty(); }

  std::span<const std::int32_t> row_starts() const { return row_starts_; }
  std::span<const std::int32_t> columns() const { return columns_; }
  // An entry for each of `columns`; they last until the next call.
  std::span<const double> evaluate(const Tables& tables, double time, const double* state);

 private:
  bool lay_out();
  void pass_back(NodeId node);
  double derivative_of_call(NodeId node, int argument) const;

  Graph graph_;
  std::vector<std::int32_t> row_starts_;
  std::vector<std::int32_t> columns_;
  // For each slope, the nodes between it and the state, last first.
  std::vector<std::int32_t> path_starts_;
  std::vector<NodeId> paths_;

  std::vector<double> values_;
  std::vector<double> effects_;  // of each node on the slope at hand
  std::vector<double> entries_;
};

}  // namespace gamut::ode
