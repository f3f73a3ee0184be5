#include "markov/frozen_step.h"

#include <algorithm>
#include <cmath>

#include "base/error.h"
#include "markov/transition.h"

namespace gamut::markov {
namespace {

constexpr int kSmallSystem = 24;
constexpr double kJumpsInPiece = 16;
constexpr double kMostJumps = 1e6;

// For each k, the chance that an agent which has made k jumps makes another.
std::vector<double> chances_to_go_on(std::span<const double> chances) {
  std::vector<double> going_on(chances.size());
  double more = 0;
  for (std::size_t k = chances.size(); k-- > 0;) {
    going_on[k] = more > 0 ? more / (more + chances[k]) : 0;
    more += chances[k];
  }
  return going_on;
}

void check_total(std::span<const Count> counts) {
  Count total = 0;
  for (const Count count : counts) {
    total += count;
    if (total > kMostAgents) fail("the population has grown beyond 10^18 agents");
  }
}

}  // namespace

void FrozenStepper::step(FlowSystem& system, double time, double duration, std::span<Count> counts,
                         Stream& stream, MoveListener* listener) {
  const std::span<const Flow> flows = system.flows();
  const std::span<const double> rates = system.rates(time, counts);
  const bool prepared = duration == duration_ && after_.size() == counts.size() + 1 &&
                        std::equal(rates.begin(), rates.end(), rates_.begin(), rates_.end()) &&
                        std::equal(flows.begin(), flows.end(), flows_.begin(), flows_.end());
  if (!prepared || (listener != nullptr && !by_matrix_)) {
    flows_.assign(flows.begin(), flows.end());
    rates_.assign(rates.begin(), rates.end());
    duration_ = duration;
    prepare(static_cast<int>(counts.size()), listener != nullptr);
  }
  for (int piece = 0; piece < pieces_; ++piece) {
    after_.assign(counts.size() + 1, 0);
    if (by_matrix_) {
      step_by_matrix(counts, stream, listener);
    } else {
      step_by_jumps(counts, stream);
    }
    std::copy(after_.begin(), after_.end() - 1, counts.begin());
    check_total(counts);
  }
}

void FrozenStepper::prepare(int size, bool needs_matrix) {
  after_.clear();  // nothing counts as prepared if this fails
  births_.assign(size + 1, 0.0);
  std::vector<double> leaving(size, 0.0);
  double born = 0;
  for (std::size_t k = 0; k < flows_.size(); ++k) {
    if (flows_[k].from != kOutside) {
      leaving[flows_[k].from] += rates_[k];
    } else {
      births_[flows_[k].to] += rates_[k];
      born += rates_[k] * duration_;
    }
  }
  if (born > static_cast<double>(kMostAgents)) fail("the population has grown beyond 10^18 agents");
  const double fastest = *std::max_element(leaving.begin(), leaving.end());
  const double jumps = fastest * duration_;
  // A jump takes a draw for each flow, and a draw as long as some hundred multiplications.
  const bool matrix_is_cheaper = 10 * jumps * static_cast<double>(flows_.size()) > std::pow(size, 3);
  by_matrix_ = needs_matrix || size <= kSmallSystem || (size <= kMostDenseCompartments && matrix_is_cheaper);
  if (by_matrix_) return prepare_matrix(size);
  if (jumps > kMostJumps) {
    fail(
        "an agent would jump {:.3g} times in one step, too often for {} compartments; take a smaller "
        "step_size",
        jumps, size);
  }
  prepare_jumps(leaving, fastest);
}

void FrozenStepper::prepare_matrix(int size) {
  Matrix rates(size + 1);
  for (std::size_t k = 0; k < flows_.size(); ++k) {
    const auto [from, to] = flows_[k];
    if (from != kOutside) rates(to == kOutside ? size : to, from) += rates_[k];
  }
  Transition transition = transition_over(duration_, rates, births_);
  matrix_.prepare(transition.chances);
  newcomers_ = std::move(transition.newcomers);
  pieces_ = 1;
}

void FrozenStepper::prepare_jumps(std::span<const double> leaving, double fastest) {
  const int size = static_cast<int>(leaving.size());
  jumps_.resize(size);
  for (int from = 0; from < size; ++from) {
    jumps_[from].clear();
    jumps_[from].add(from, fastest - leaving[from]);
  }
  for (std::size_t k = 0; k < flows_.size(); ++k) {
    const auto [from, to] = flows_[k];
    if (from != kOutside) jumps_[from].add(to == kOutside ? size : to, rates_[k]);
  }
  for (Multinomial& jump : jumps_) jump.prepare();
  pieces_ = 1 + static_cast<int>(fastest * duration_ / kJumpsInPiece);
  const std::vector<double> chances = poisson_chances(fastest * duration_ / pieces_);
  going_on_ = chances_to_go_on(chances);
  newborn_going_on_ = chances_to_go_on(chances_since_birth(chances));
}

void FrozenStepper::step_by_matrix(std::span<const Count> counts, Stream& stream, MoveListener* listener) {
  const int size = static_cast<int>(counts.size());
  std::vector<Flow> moves;
  std::vector<Count> movers;
  const auto arrive = [&](int from, int to, Count agents) {
    after_[to] += agents;
    if (listener == nullptr || agents == 0 || from == to) return;
    moves.push_back({from, to == size ? kOutside : to});
    movers.push_back(agents);
  };
  for (int from = 0; from < size; ++from) {
    moving_.assign(size + 1, 0);
    matrix_.destinations(from).draw(counts[from], stream, moving_);
    for (int to = 0; to <= size; ++to) arrive(from, to, moving_[to]);
  }
  if (!newcomers_.empty()) {
    for (int to = 0; to < size; ++to) arrive(kOutside, to, stream.poisson(newcomers_[to]));
  }
  if (!moves.empty()) listener->moved(moves, movers);
}

void FrozenStepper::step_by_jumps(std::span<const Count> counts, Stream& stream) {
  moving_.assign(counts.begin(), counts.end());
  moving_.push_back(0);
  scatter(going_on_, stream);
  for (std::size_t to = 0; to < counts.size(); ++to)
    moving_[to] = stream.poisson(births_[to] * duration_ / pieces_);
  scatter(newborn_going_on_, stream);
}

// Takes the moving agents jump by jump to where they stop.
void FrozenStepper::scatter(std::span<const double> chances_to_go_on, Stream& stream) {
  std::vector<Count> next;
  for (const double chance : chances_to_go_on) {
    next.assign(moving_.size(), 0);
    bool any_goes_on = false;
    for (std::size_t from = 0; from < jumps_.size(); ++from) {
      const Count going = stream.binomial(moving_[from], chance);
      after_[from] += moving_[from] - going;
      jumps_[from].draw(going, stream, next);
      any_goes_on = any_goes_on || going > 0;
    }
    moving_.swap(next);
    if (!any_goes_on) return;
  }
}

}  // namespace gamut::markov
