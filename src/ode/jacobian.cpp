#include "ode/jacobian.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gamut::ode {
namespace {

// The operands through which a small change of the state can reach the node.
std::span<const NodeId> smooth_operands(const Graph& graph, NodeId node) {
  switch (graph[node].op) {
    case Op::add:
    case Op::subtract:
    case Op::multiply:
    case Op::divide:
    case Op::negate:
    case Op::absolute:
    case Op::square_root:
    case Op::sum:
      return graph.operands(node);
    case Op::select:
    case Op::call:
      return graph.operands(node).subspan(1);
    default:
      return {};
  }
}

}  // namespace

Jacobian::Jacobian(const Kernel& kernel, const Tables& tables)
    : graph_(kernel, tables), values_(graph_.size()), effects_(graph_.size()) {
  if (kernel.uses(Op::callback) || !lay_out()) {
    row_starts_ = {};
    columns_ = {};
    paths_ = {};
  }
  entries_.resize(columns_.size());
}

bool Jacobian::lay_out() {
  const int variables = graph_.variable_count();
  const std::size_t most_entries = 250'000 + 32 * static_cast<std::size_t>(variables);
  std::vector<int> last_seen_in(graph_.size(), -1);
  std::vector<NodeId> reached;
  row_starts_ = {0};
  path_starts_ = {0};
  for (int row = 0; row < variables; ++row) {
    reached.clear();
    const auto reach = [&](NodeId node) {
      if (graph_[node].reads_state && std::exchange(last_seen_in[node], row) != row) reached.push_back(node);
    };
    reach(row);
    reach(graph_.slope(row));
    for (std::size_t next = 0; next < reached.size(); ++next) {
      for (const NodeId operand : smooth_operands(graph_, reached[next])) reach(operand);
    }
    std::sort(reached.begin(), reached.end());
    const auto first_inner = std::lower_bound(reached.begin(), reached.end(), variables);
    columns_.insert(columns_.end(), reached.begin(), first_inner);
    paths_.insert(paths_.end(), reached.rbegin(), std::make_reverse_iterator(first_inner));
    row_starts_.push_back(static_cast<std::int32_t>(columns_.size()));
    path_starts_.push_back(static_cast<std::int32_t>(paths_.size()));
    if (columns_.size() > most_entries || paths_.size() > 64 * most_entries) return false;
  }
  return true;
}

std::span<const double> Jacobian::evaluate(const Tables& tables, double time, const double* state) {
  const int variables = graph_.variable_count();
  std::copy_n(state, variables, values_.begin());
  for (NodeId node = variables; node < graph_.size(); ++node) {
    values_[node] = graph_.compute(node, values_, tables, nullptr, time);
  }
  for (int row = 0; row < variables; ++row) {
    effects_[graph_.slope(row)] = 1;
    for (int k = path_starts_[row]; k < path_starts_[row + 1]; ++k) pass_back(paths_[k]);
    for (int k = row_starts_[row]; k < row_starts_[row + 1]; ++k) {
      const double entry = std::exchange(effects_[columns_[k]], 0);
      // A root has no derivative at 0. The matrix only steers Newton's method, whose result is checked.
      entries_[k] = std::isfinite(entry) ? entry : 0;
    }
  }
  return entries_;
}

// Hands a node's effect on the slope to its operands. Those that do not read the state are never asked
// for theirs.
void Jacobian::pass_back(NodeId node) {
  const double effect = std::exchange(effects_[node], 0);
  if (effect == 0) return;  // also keeps out the NaN of an arm that was not chosen
  const std::span<const NodeId> operands = graph_.operands(node);
  const auto value = [&](int position) { return values_[operands[position]]; };
  const auto pass = [&](int position, double derivative) {
    effects_[operands[position]] += effect * derivative;
  };
  switch (graph_[node].op) {
    case Op::add:
    case Op::sum:
      for (const NodeId term : operands) effects_[term] += effect;
      return;
    case Op::subtract:
      pass(0, 1);
      return pass(1, -1);
    case Op::multiply:
      pass(0, value(1));
      return pass(1, value(0));
    case Op::divide:
      pass(0, 1 / value(1));
      return pass(1, -values_[node] / value(1));
    case Op::negate:
      return pass(0, -1);
    case Op::absolute:
      return pass(0, value(0) < 0 ? -1 : 1);
    case Op::square_root:
      return pass(0, 0.5 / values_[node]);
    case Op::select:
      return pass(value(0) != 0 ? 1 : 2, 1);
    case Op::call:
      for (const int position : {1, 2}) {
        if (value(0) != 0 && graph_[operands[position]].reads_state)
          pass(position, derivative_of_call(node, position));
      }
      return;
    default:
      return;
  }
}

// A kernel knows a function only by its address, so this one link of the chain is a difference quotient.
double Jacobian::derivative_of_call(NodeId node, int argument) const {
  const Kernel& kernel = graph_.kernel();
  const Function& function = kernel.functions[kernel.code[graph_[node].origin].index];
  if (function.binary == nullptr && argument == 2) return 0;
  const double first = values_[graph_.operands(node)[1]];
  const double second = values_[graph_.operands(node)[2]];
  const double size = std::fabs(argument == 1 ? first : second);
  const double by = size > 0 ? 1e-6 * size : 1e-9;
  const double above = argument == 1 ? function(first + by, second) : function(first, second + by);
  const double below = argument == 1 ? function(first - by, second) : function(first, second - by);
  if (!std::isfinite(below)) return (above - values_[node]) / by;
  if (!std::isfinite(above)) return (values_[node] - below) / by;
  return (above - below) / (2 * by);
}

}  // namespace gamut::ode
