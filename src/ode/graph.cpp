#include "ode/graph.h"

#include <algorithm>
#include <array>

#include "ode/interpreter.h"

namespace gamut::ode {
namespace {

int row_count(const Kernel& kernel, const Tables& tables, ScopeId scope) {
  return scope == kSystemScope ? 1 : tables.starts[scope][row_count(kernel, tables, kernel.parents[scope])];
}

// Calls `visit` with each column of the tables that decides the shape of the graph.
template <class Visit>
void visit_layout(const Kernel& kernel, const Tables& tables, Visit visit) {
  for (ScopeId scope = 1; scope < std::ssize(kernel.parents); ++scope) {
    visit(std::span(tables.starts[scope], row_count(kernel, tables, kernel.parents[scope]) + 1));
  }
  for (const Instruction& instruction : kernel.code) {
    if (instruction.op != Op::peer) continue;
    visit(std::span(tables.links[instruction.index], row_count(kernel, tables, instruction.scope)));
  }
}

std::vector<bool> needed_instructions(const Kernel& kernel) {
  std::vector<bool> needed(kernel.code.size());
  for (const Group& group : kernel.groups) {
    for (const Ref slope : group.slopes) needed[slope] = true;
  }
  for (std::size_t ref = kernel.code.size(); ref-- > 0;) {
    for (const Ref operand : kernel.code[ref].operands) {
      if (needed[ref] && operand != kNoRef) needed[operand] = true;
    }
  }
  return needed;
}

}  // namespace

class Graph::Unroller {
 public:
  Unroller(Graph& graph, const Tables& tables)
      : graph_(graph),
        kernel_(graph.kernel_),
        tables_(tables),
        parent_rows_(kernel_.parents.size()),
        first_variables_(kernel_.parents.size()),
        nodes_(kernel_.code.size()) {
    parent_rows_[kSystemScope] = {0};
    for (ScopeId scope = 1; scope < std::ssize(kernel_.parents); ++scope) {
      for (int parent = 0; parent < rows(kernel_.parents[scope]); ++parent) {
        parent_rows_[scope].resize(tables.starts[scope][parent + 1], parent);
      }
    }
  }

  void unroll() {
    for (const Group& group : kernel_.groups) {
      first_variables_[group.scope] = graph_.size();
      graph_.nodes_.resize(graph_.size() + group.slopes.size() * rows(group.scope), {.reads_state = true});
    }
    const std::vector<bool> needed = needed_instructions(kernel_);
    for (Ref ref = 0; ref < std::ssize(kernel_.code); ++ref) {
      if (!needed[ref]) continue;
      for (int row = 0; row < rows(kernel_.code[ref].scope); ++row)
        nodes_[ref].push_back(make_node(ref, row));
    }
    for (const Group& group : kernel_.groups) {
      for (const Ref slope : group.slopes) {
        for (int row = 0; row < rows(group.scope); ++row)
          graph_.slopes_.push_back(seen_from(group.scope, row, slope));
      }
    }
  }

 private:
  int rows(ScopeId scope) const { return static_cast<int>(parent_rows_[scope].size()); }

  NodeId seen_from(ScopeId scope, int row, Ref ref) const {
    for (; scope != kernel_.code[ref].scope; scope = kernel_.parents[scope]) row = parent_rows_[scope][row];
    return nodes_[ref][row];
  }

  NodeId make_node(Ref ref, int row) {
    const auto& [op, scope, operands, index, number] = kernel_.code[ref];
    if (op == Op::state) return first_variables_[scope] + index * rows(scope) + row;
    if (op == Op::peer) {
      const std::int32_t place = tables_.links[index][row];
      return place >= 0 ? place : seen_from(scope, row, operands[0]);
    }
    Node node{.op = op,
              .reads_time = op == Op::time,
              .asks_host = op == Op::callback,
              .origin = ref,
              .row = row,
              .first_operand = static_cast<std::int32_t>(graph_.operands_.size())};
    if (op == Op::sum) {
      for (int item = tables_.starts[index][row]; item < tables_.starts[index][row + 1]; ++item) {
        add_operand(node, seen_from(index, item, operands[0]));
      }
    } else {
      for (const Ref operand : operands) {
        if (operand != kNoRef) add_operand(node, seen_from(scope, row, operand));
      }
    }
    graph_.nodes_.push_back(node);
    return graph_.size() - 1;
  }

  void add_operand(Node& node, NodeId operand) {
    graph_.operands_.push_back(operand);
    ++node.operand_count;
    node.reads_state |= graph_[operand].reads_state;
    node.reads_time |= graph_[operand].reads_time;
    node.asks_host |= graph_[operand].asks_host;
  }

  Graph& graph_;
  const Kernel& kernel_;
  const Tables& tables_;
  std::vector<std::vector<int>> parent_rows_;  // by scope and row
  std::vector<NodeId> first_variables_;        // by the scope of a group
  std::vector<std::vector<NodeId>> nodes_;     // by instruction and row
};

Graph::Graph(const Kernel& kernel, const Tables& tables) : kernel_(kernel) {
  visit_layout(kernel, tables,
               [&](auto column) { layout_.insert(layout_.end(), column.begin(), column.end()); });
  Unroller(*this, tables).unroll();
}

bool Graph::fits(const Tables& tables) const {
  std::span<const std::int32_t> rest = layout_;
  bool same = true;
  visit_layout(kernel_, tables, [&](auto column) {
    same = same && column.size() <= rest.size() && std::equal(column.begin(), column.end(), rest.begin());
    if (same) rest = rest.subspan(column.size());
  });
  return same;
}

double Graph::compute(NodeId node, std::span<const double> values, const Tables& tables, Host* host,
                      double time) const {
  const Instruction& instruction = kernel_.code[nodes_[node].origin];
  const std::span<const NodeId> from = operands(node);
  switch (instruction.op) {
    case Op::time:
      return time;
    case Op::input:
      return tables.inputs[instruction.index][nodes_[node].row];
    case Op::callback:
      return values[from[0]] != 0 ? host->answer(instruction.index, nodes_[node].row) : 0;
    case Op::sum: {
      double sum = 0;
      for (const NodeId term : from) sum += values[term];
      return sum;
    }
    default: {
      std::array<double, 3> arguments{};
      for (std::size_t k = 0; k < from.size(); ++k) arguments[k] = values[from[k]];
      return calculate(kernel_, instruction, arguments);
    }
  }
}

}  // namespace gamut::ode
