#include "ode/schedule.h"

#include <algorithm>

namespace gamut::ode {
namespace {

// For each instruction, how many sums must be finished one after another before its value is known.
std::vector<int> phases_of(const Kernel& kernel) {
  std::vector<int> phases;
  int last_callback = 0;
  for (const Instruction& instruction : kernel.code) {
    int phase = 0;
    for (const Ref operand : instruction.operands) {
      if (operand != kNoRef) phase = std::max(phase, phases[operand]);
    }
    if (instruction.op == Op::sum) ++phase;
    if (instruction.op == Op::callback) {
      phase = std::max(phase, last_callback);
      last_callback = phase;
    }
    phases.push_back(phase);
  }
  return phases;
}

std::vector<bool> needed_by(const Kernel& kernel, const std::vector<Ref>& results) {
  std::vector<bool> needed(kernel.code.size());
  for (const Ref result : results) needed[result] = true;
  for (std::size_t ref = needed.size(); ref-- > 0;) {
    if (!needed[ref]) continue;
    for (const Ref operand : kernel.code[ref].operands) {
      if (operand != kNoRef) needed[operand] = true;
    }
  }
  return needed;
}

void add_sum(Block::Phase& phase, ScopeId list, Ref sum) {
  for (Pass& pass : phase.passes) {
    if (pass.list == list) return pass.sums.push_back(sum);
  }
  phase.passes.push_back({list, {}, {sum}});
}

Block block_for(const Kernel& kernel, const std::vector<int>& phases, ScopeId scope,
                const std::vector<Ref>& results) {
  const std::vector<bool> needed = needed_by(kernel, results);
  Block block;
  for (Ref ref = 0; ref < std::ssize(needed); ++ref) {
    const Instruction& instruction = kernel.code[ref];
    if (!needed[ref] || instruction.scope != scope) continue;
    if (phases[ref] >= std::ssize(block.phases)) block.phases.resize(phases[ref] + 1);
    if (instruction.op == Op::sum) {
      add_sum(block.phases[phases[ref]], instruction.index, ref);
    } else {
      block.phases[phases[ref]].instructions.push_back(ref);
    }
  }
  for (Block::Phase& phase : block.phases) {
    for (Pass& pass : phase.passes) pass.body = block_for(kernel, phases, pass.list, pass.sums);
  }
  return block;
}

}  // namespace

Schedule::Schedule(const Kernel& kernel) {
  std::vector<Ref> results;
  for (const Group& group : kernel.groups) {
    results.insert(results.end(), group.slopes.begin(), group.slopes.end());
    results.push_back(group.fault);
  }
  // A callback may draw a random number, so it is made even if nothing uses its answer.
  for (Ref ref = 0; ref < std::ssize(kernel.code); ++ref) {
    if (kernel.code[ref].op == Op::callback) results.push_back(ref);
  }
  const std::vector<int> phases = phases_of(kernel);
  system = block_for(kernel, phases, kSystemScope, results);
  for (const Group& group : kernel.groups) groups.push_back(block_for(kernel, phases, group.scope, results));
}

}  // namespace gamut::ode
