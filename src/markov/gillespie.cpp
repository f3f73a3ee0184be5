#include "markov/gillespie.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "base/error.h"

namespace gamut::markov {
namespace {

constexpr Count kMostEvents = 1'000'000'000;
constexpr double kTolerance = 1e-9;

class Simulation {
 public:
  Simulation(FlowSystem& system, std::span<Count> counts, Stream& stream, MoveListener* listener)
      : system_(system),
        flows_(system.flows()),
        counts_(counts),
        stream_(stream),
        listener_(listener),
        running_sums_(flows_.size()) {}

  double run(double start, double end, const std::function<bool(double)>& has_ended) {
    const bool varies = system_.depends_on_time();
    // Time counts from the start, so that a late start does not round short waits away.
    double elapsed = 0;
    for (Count events = 0;; ++events) {
      const double total = total_rate(start + elapsed);
      if (events % (1 << 20) == (1 << 20) - 1) check_effort(events, total * (end - start - elapsed));
      const double luck = stream_.exponential();
      elapsed += varies ? wait_for(luck, start + elapsed, end, total) : luck / total;
      if (elapsed >= end - start) return end;
      const double total_then = varies ? total_rate(start + elapsed) : total;
      if (total_then > 0) fire(stream_.uniform() * total_then);
      if (has_ended && has_ended(start + elapsed)) return start + elapsed;
    }
  }

 private:
  static void check_effort(Count events, double events_to_come) {
    if (static_cast<double>(events) + events_to_come / 100 < static_cast<double>(kMostEvents)) return;
    fail(
        "#gillespie would need more than 10^9 events in one step; #markov costs the same for any population");
  }

  double total_rate(double time) {
    const std::span<const double> rates = system_.rates(time, counts_);
    double total = 0;
    for (std::size_t k = 0; k < flows_.size(); ++k) {
      total +=
          flows_[k].from == kOutside ? rates[k] : rates[k] * static_cast<double>(counts_[flows_[k].from]);
      running_sums_[k] = total;
    }
    if (!std::isfinite(total)) fail("the rates add up to more than a float holds, at time {}", time);
    return total;
  }

  void fire(double draw) {
    const auto chosen = std::lower_bound(running_sums_.begin(), running_sums_.end(), draw);
    const Flow& flow = flows_[chosen - running_sums_.begin()];
    if (flow.from != kOutside) --counts_[flow.from];
    if (flow.to != kOutside) ++counts_[flow.to];
    const Count one = 1;
    if (listener_ != nullptr) listener_->moved({&flow, 1}, {&one, 1});
  }

  // The total rate at five even points of a stretch of time.
  struct Panel {
    double width;
    std::array<double, 5> rates;

    // The integral, over the first `share` of the panel, of the quartic through the points.
    double events_within(double share) const {
      std::array<double, 5> differences = rates;
      for (int order = 1; order < 5; ++order) {
        for (int k = 4; k >= order; --k) differences[k] -= differences[k - 1];
      }
      const double s = 4 * share;
      const double sum = differences[0] + s * (differences[1] / 2 + differences[2] * (2 * s - 3) / 12 +
                                               differences[3] * (s - 2) * (s - 2) / 24 +
                                               differences[4] * (((6 * s - 45) * s + 110) * s - 90) / 720);
      return sum * share * width;
    }

    // The difference between Simpson's rule on one piece and on two, over 15.
    double error() const {
      return std::abs(rates[0] - 4 * rates[1] + 6 * rates[2] - 4 * rates[3] + rates[4]) * width / 180;
    }

    double time_of(double events) const {
      double low = 0;
      double high = 1;
      for (int halving = 0; halving < 40; ++halving) {
        const double middle = (low + high) / 2;
        (events_within(middle) < events ? low : high) = middle;
      }
      return high * width;
    }
  };

  // How long it takes until `luck` events are expected; infinity if that is past the end.
  double wait_for(double luck, double now, double end, double rate) {
    const double narrowest = 1e-14 * std::max(std::abs(now), std::abs(end));
    double waited = 0;
    double width = 2 * luck / rate;
    while (true) {
      const double left = end - now - waited;
      Panel panel{std::min(width, left), {rate}};
      for (int k = 1; k < 5; ++k) panel.rates[k] = total_rate(now + waited + panel.width * k / 4);
      if (panel.error() > kTolerance && panel.width > narrowest) {
        width = panel.width / 2;
        continue;
      }
      const double events = panel.events_within(1);
      if (events >= luck) return waited + panel.time_of(luck);
      if (width >= left) return INFINITY;
      luck -= events;
      waited += panel.width;
      rate = panel.rates.back();
      if (panel.error() < kTolerance / 32 || width <= narrowest) width *= 2;
    }
  }

  FlowSystem& system_;
  std::span<const Flow> flows_;
  std::span<Count> counts_;
  Stream& stream_;
  MoveListener* listener_;
  std::vector<double> running_sums_;
};

}  // namespace

double run_gillespie(FlowSystem& system, double start, double end, std::span<Count> counts, Stream& stream,
                     MoveListener* listener, const std::function<bool(double)>& has_ended) {
  return Simulation(system, counts, stream, listener).run(start, end, has_ended);
}

}  // namespace gamut::markov
