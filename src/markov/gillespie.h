// Exact stochastic simulation of a flow system, one event at a time (Gillespie's direct method).
#pragma once

#include <functional>
#include <span>

#include "markov/draws.h"
#include "markov/flows.h"

namespace gamut::markov {

// Where the rates depend on time, an event comes when their integral reaches an exponential draw. The
// integral is adaptive, to about 1e-9 of an event, and samples [start, end] at five points or more.
// Returns the time that it got to: `end`, or that of the first event after which `has_ended` holds.
double run_gillespie(FlowSystem& system, double start, double end, std::span<Count> counts, Stream& stream,
                     MoveListener* listener = nullptr, const std::function<bool(double)>& has_ended = {});

}  // namespace gamut::markov
