#include "ode/stride_memory.h"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace gamut::ode {
namespace {

// Looking a stride up costs about as much as five steps.
constexpr double kFewestSteps = 200;
constexpr std::size_t kMostNumbers = 1 << 17;

bool reads_time(const Kernel& kernel) {
  const auto is_time = [&](Ref ref) { return ref != kNoRef && kernel.code[ref].op == Op::time; };
  const auto takes_time = [&](const Instruction& each) {
    return std::ranges::any_of(each.operands, is_time);
  };
  const Group& group = kernel.groups.front();
  return std::ranges::any_of(kernel.code, takes_time) || std::ranges::any_of(group.slopes, is_time) ||
         is_time(group.fault);
}

template <class T>
void append_bytes(std::string& bytes, std::span<T> items) {
  bytes.append(reinterpret_cast<const char*>(items.data()), items.size_bytes());
}

}  // namespace

bool StrideMemory::take_steps(StepsCode code, const Kernel& kernel, std::span<double> sheet,
                              const Stride& stride) {
  if (stride.count < kFewestSteps || reads_time(kernel)) return code(sheet.data(), &stride);
  // Rounding varies the last steps from one cycle to the next, so they are always taken.
  const Stride common{0, stride.step, stride.step, std::floor((stride.count - 2) / 16) * 16};
  const Stride rest{0, stride.step, stride.last_step, stride.count - common.count};
  const SheetRows rows(kernel);
  const std::span<double> state = sheet.first(rows.inputs);
  question_.clear();
  append_bytes(question_, sheet.first(rows.fault));
  append_bytes(question_, std::span(&common, 1));
  append_bytes(question_, std::span(&code, 1));
  if (const auto known = states_.find(question_); known != states_.end()) {
    std::ranges::copy(known->second, state.begin());
  } else {
    if (!code(sheet.data(), &common)) return false;
    if (states_.size() * sheet.size() > kMostNumbers) states_.clear();
    states_.try_emplace(question_, state.begin(), state.end());
  }
  if (code(sheet.data(), &rest)) return true;
  std::memcpy(state.data(), question_.data(), state.size_bytes());
  return false;
}

}  // namespace gamut::ode
