// A kernel written out for one system: a node for each instruction and row, with every reference to
// another member resolved. This is the form to reason on, where it matters which variable a value
// depends on.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ode/kernel.h"

namespace gamut::ode {

using NodeId = std::int32_t;

// The first nodes are the state variables, in the order of the state vector. Operands come before their
// users. There are no `peer` nodes, and a `sum` has all its terms as operands.
class Graph {
 public:
  struct Node {
    Op op = Op::state;
    bool reads_state = false;
    bool reads_time = false;
    bool asks_host = false;
    Ref origin = kNoRef;
    std::int32_t row = 0;  // in the scope of its origin
    std::int32_t first_operand = 0;
    std::int32_t operand_count = 0;

    bool varies() const { return reads_state || reads_time || asks_host; }
  };

  // The kernel must outlive it.
  Graph(const Kernel& kernel, const Tables& tables);

  // Whether the tables have the rows and links that it was made for. Their inputs may differ.
  bool fits(const Tables& tables) const;

  const Kernel& kernel() const { return kernel_; }
  int size() const { return static_cast<int>(nodes_.size()); }
  int variable_count() const { return static_cast<int>(slopes_.size()); }
  NodeId slope(int variable) const { return slopes_[variable]; }
  const Node& operator[](NodeId node) const { return nodes_[node]; }
  std::span<const NodeId> operands(NodeId node) const {
    return std::span(operands_).subspan(nodes_[node].first_operand, nodes_[node].operand_count);
  }

  // The value of a node that is no state variable, from the `values` of those before it.
  double compute(NodeId node, std::span<const double> values, const Tables& tables, Host* host,
                 double time) const;

 private:
  class Unroller;

  const Kernel& kernel_;
  std::vector<std::int32_t> layout_;
  std::vector<Node> nodes_;
  std::vector<NodeId> operands_;
  std::vector<NodeId> slopes_;
};

}  // namespace gamut::ode
