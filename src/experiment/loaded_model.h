// A model that is checked and compiled, ready for any number of runs on any number of threads.
#pragma once

#include <memory>
#include <stdexcept>
#include <string>

#include "base/diagnostics.h"
#include "model/model.h"
#include "sim/program.h"

namespace gamut::experiment {

// A request that the model cannot meet, such as for an experiment that it lacks. The model is not at fault.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// All of GAML's built-ins.
const sim::Library& standard_library();

class LoadedModel {
 public:
  explicit LoadedModel(std::unique_ptr<model::Model> model);

  const model::Model& model() const { return *model_; }
  const sim::Program& program() const { return program_; }
  // With no name, the first that can be run; a model that has none gets a plain one.
  const model::Species& experiment(const std::string& name) const;
  // Whether the world pauses when its clock reaches some point, so that a run of it comes to an end.
  bool pauses_by_the_clock() const;

 private:
  std::unique_ptr<model::Model> model_;
  sim::Program program_;
};

// Null if the diagnostics got an error.
std::shared_ptr<const LoadedModel> load_model(const std::string& path, Diagnostics& diagnostics);
std::shared_ptr<const LoadedModel> load_model(std::unique_ptr<Source> source, Diagnostics& diagnostics);
// One with no code, in which to evaluate expressions. Its folder is the current one.
std::shared_ptr<const LoadedModel> empty_model();

}  // namespace gamut::experiment
