// One step of a flow system in which each agent's rates are held at their values at the step's start.
// Within the step the law is exact: an agent may jump many times, and the newborn jump too. So a system
// with constant rates takes exactly the chain exp(T R); any other has an error of order T in its law.
#pragma once

#include <span>
#include <vector>

#include "markov/draws.h"
#include "markov/engines.h"
#include "markov/flows.h"

namespace gamut::markov {

// It keeps what it worked out for as long as the rates and the step stay the same.
class FrozenStepper {
 public:
  void step(FlowSystem& system, double time, double duration, std::span<Count> counts, Stream& stream,
            MoveListener* listener = nullptr);

 private:
  void prepare(int size, bool needs_matrix);
  void prepare_matrix(int size);
  void prepare_jumps(std::span<const double> leaving, double fastest);
  void step_by_matrix(std::span<const Count> counts, Stream& stream, MoveListener* listener);
  void step_by_jumps(std::span<const Count> counts, Stream& stream);
  void scatter(std::span<const double> chances_to_go_on, Stream& stream);

  std::vector<Flow> flows_;
  std::vector<double> rates_;
  double duration_ = 0;
  // These have an entry for each compartment, and a last one for the dead.
  std::vector<double> births_;
  std::vector<Count> after_;
  std::vector<Count> moving_;

  // A small system draws from its transition matrix. A large one never forms it: all its agents make a
  // Poisson number of jumps, of which some lead nowhere (uniformisation).
  bool by_matrix_ = false;
  CountStepper matrix_;
  std::vector<double> newcomers_;
  std::vector<Multinomial> jumps_;
  std::vector<double> going_on_;
  std::vector<double> newborn_going_on_;
  int pieces_ = 1;
};

}  // namespace gamut::markov
