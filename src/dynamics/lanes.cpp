#include "dynamics/lanes.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <memory>

#include "base/error.h"
#include "dynamics/bound_kernel.h"
#include "dynamics/integration.h"

namespace gamut::dynamics {
namespace {

constexpr std::size_t kCacheLine = 64;
// Waking other threads costs about as much as this many steps of a sheet.
constexpr double kStepsWorthSharing = 2000;

ode::Stride stride_of(const ode::Course& course) {
  return ode::StepClock(course.from, course.to, course.step_size)
      .advance(static_cast<std::int64_t>(2 * kMostSteps));
}

bool have_same_steps(const ode::Course& first, const ode::Course& second) {
  return first.from == second.from && first.to == second.to && first.step_size == second.step_size;
}

// Takes the stride in pieces, between which Ctrl-C is noticed. Returns false if a lane met a fault.
bool take_steps(ode::StepsCode code, double* cells, ode::Stride stride, const sim::Session& session) {
  for (; stride.count > kStepsBetweenPolls; stride.count -= kStepsBetweenPolls) {
    const ode::Stride piece{stride.start, stride.step, stride.step, kStepsBetweenPolls};
    if (!code(cells, &piece)) return false;
    for (int step = 0; step < kStepsBetweenPolls; ++step) stride.start += stride.step;
    session.poll();
  }
  code(cells, &stride);
  return true;
}

}  // namespace

void Lanes::integrate(const sim::Frame& frame, const Job& job, Workers* workers) {
  cells_.assign(job.agents.size(), nullptr);
  if (job.system.groups.front()->is_recorded) return;
  width_ = job.system.program->lane_count();
  order_.clear();
  sheets_.clear();
  strides_.resize(job.requests.size());
  unsigned methods = 0;
  for (const Request& request : job.requests)
    methods |= ode::has_fixed_step(request.method) ? 1U << static_cast<int>(request.method) : 0;
  for (; methods != 0; methods &= methods - 1)
    plan_sheets(job, static_cast<ode::Method>(std::countr_zero(methods)));

  const ode::SheetRows rows(job.system.program->kernel());
  const std::size_t sheet_size = rows.count * width_;
  storage_.resize(sheets_.size() * sheet_size + kCacheLine / sizeof(double));
  double* cells =
      storage_.data() + -reinterpret_cast<std::uintptr_t>(storage_.data()) % kCacheLine / sizeof(double);
  double steps = 0;
  for (Sheet& sheet : sheets_) {
    sheet.cells = std::exchange(cells, cells + sheet_size);
    fill(sheet, frame, job);
    steps += sheet.stride.count;
  }

  const auto run = [&](std::size_t index, int) {
    const Sheet& sheet = sheets_[index];
    const sim::Session& session = frame.simulation->session();
    session.poll();
    const bool has_finished = take_steps(sheet.code, sheet.cells, sheet.stride, session);
    const double* faults = sheet.cells + rows.fault * width_;
    for (std::size_t lane = 0; lane < sheet.size; ++lane) {
      if (!has_finished || faults[lane] != 0) cells_[order_[sheet.first + lane]] = nullptr;
    }
  };
  if (workers != nullptr && workers->count() > 1 && steps > kStepsWorthSharing)
    return workers->share(sheets_.size(), run);
  for (std::size_t index = 0; index < sheets_.size(); ++index) run(index, 0);
}

void Lanes::plan_sheets(const Job& job, ode::Method method) {
  const std::size_t first = order_.size();
  const bool is_shared = job.requests.size() == 1;
  const Request* last = nullptr;
  bool are_in_step = true;
  double steps = 0;
  for (std::uint32_t agent = 0; agent < job.agents.size(); ++agent) {
    const std::size_t index = is_shared ? 0 : agent;
    const Request& request = job.requests[index];
    if (request.method != method) continue;
    if (last != &request) {
      const bool is_known = last != nullptr && have_same_steps(last->course, request.course);
      strides_[index] = is_known ? strides_[last - job.requests.data()] : stride_of(request.course);
      are_in_step = are_in_step && (is_known || last == nullptr);
      last = &request;
    }
    steps += strides_[index].count;
    order_.push_back(agent);
  }
  if (!are_in_step) {
    // Lanes with strides of their own run until the longest is done, and cannot be stopped on the way.
    const auto count_of = [&](std::uint32_t agent) { return strides_[agent].count; };
    std::sort(order_.begin() + std::ptrdiff_t(first), order_.end(),
              [&](auto a, auto b) { return count_of(a) < count_of(b); });
    while (order_.size() > first && count_of(order_.back()) > kStepsBetweenPolls) order_.pop_back();
  }
  if (order_.size() < first + 2) return;

  const auto stages = static_cast<double>(ode::tableau_of(method).stages.size() + 1);
  const ode::StepsCode code =
      job.system.program->steps_code(method, are_in_step ? ode::Lanes::in_step : ode::Lanes::own_strides,
                                     steps * stages * job.expected_repeats);
  for (std::size_t start = first; code != nullptr && start < order_.size(); start += width_) {
    const std::size_t size = std::min(width_, order_.size() - start);
    sheets_.push_back({code, start, size, strides_[is_shared ? 0 : order_[start + size - 1]]});
  }
}

void Lanes::fill(const Sheet& sheet, const sim::Frame& frame, const Job& job) {
  const std::vector<Variable>& states = job.system.groups.front()->states;
  const ode::SheetRows rows(job.system.program->kernel());
  const std::size_t width = width_;
  for (std::size_t lane = 0; lane < sheet.size; ++lane) {
    const std::uint32_t agent = order_[sheet.first + lane];
    double* cell = cells_[agent] = sheet.cells + lane;
    for (std::size_t row = 0; row < states.size(); ++row)
      cell[row * width] = job.agents[agent]->at<double>(states[row].attribute->offset);
    if (job.requests.size() == 1) continue;
    const ode::Stride& stride = strides_[agent];
    cell += rows.stride * width;
    for (const double field : {stride.start, stride.step, stride.last_step, stride.count})
      *std::exchange(cell, cell + width) = field;
  }

  const sim::Locals locals(job.system.feed.frame);
  const ode::ScopeId scope = job.system.program->kernel().groups.front().scope;
  for (const Feed::Input& input : job.system.feed.scopes[scope].inputs)
    fill_input(sheet, input, locals.in(frame), job);

  // Spare lanes repeat the first, as arbitrary numbers could be slow or fail.
  for (int row = 0; row < rows.count && sheet.size < width; ++row) {
    double* cells = sheet.cells + row * width;
    std::fill(cells + sheet.size, cells + width, cells[0]);
  }
}

void Lanes::fill_input(const Sheet& sheet, const Feed::Input& input, sim::Frame frame, const Job& job) {
  const EquationCode& code = *job.system.groups.front();
  const double* first_input = sheet.cells + code.states.size() * width_;
  double* row = sheet.cells + (code.states.size() + input.column) * width_;
  const std::uint32_t* agents = &order_[sheet.first];
  const bool is_number =
      input.source == Feed::Input::Source::value && input.expression.kind == sim::Kind::real;
  if (const auto address = is_number ? input.expression.node->address() : std::nullopt) {
    if (address->base != offsetof(sim::Frame, self))
      return std::fill(row, row + sheet.size, address->in<double>(frame));
    for (std::size_t lane = 0; lane < sheet.size; ++lane) {
      row[lane] = *reinterpret_cast<const double*>(
          reinterpret_cast<const std::byte*>(job.agents[agents[lane]]) + address->offset);
    }
    return;
  }
  for (std::size_t lane = 0; lane < sheet.size; ++lane) {
    const bool is_needed =
        std::all_of(input.guards.begin(), input.guards.end(), [&](const Feed::Guard& guard) {
          return (first_input[guard.column * width_ + lane] != 0) == guard.holds;
        });
    frame.self = job.agents[agents[lane]];
    try {
      row[lane] = is_needed ? own_input(input, code, frame) : 0;
    } catch (const ModelError&) {
      row[lane] = 0;
      cells_[agents[lane]] = nullptr;
    }
  }
}

void Lanes::deliver(std::size_t agent, sim::Frame frame, const Job& job) const {
  const EquationCode& code = *job.system.groups.front();
  sim::Agent& self = *job.agents[agent];
  const double end = job.requests[job.requests.size() == 1 ? 0 : agent].course.to;
  for (const Variable& time : code.times) time.write(frame, time.owner == nullptr ? self : *frame.world, end);
  const double* cell = cells_[agent];
  for (const Variable& state : code.states) state.write(frame, self, *std::exchange(cell, cell + width_));
  if (code.assignments.empty()) return;

  const sim::Locals locals(code.equation.frame);
  frame = locals.in(frame.as(self));
  for (const Variable& assignment : code.assignments)
    assignment.write(frame, self, assignment.value->real(frame));
}

}  // namespace gamut::dynamics
