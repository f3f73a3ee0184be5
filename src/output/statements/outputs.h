// The statements `output` and `permanent`, compiled.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "output/statements/settings.h"
#include "sim/simulation.h"

namespace gamut::output {

// A `monitor`, a `display`, an `inspect` or a `browse`.
struct OutputCode {
  const model::Stmt* stmt = nullptr;
  std::string name;
  Settings settings;
  Setting refresh;
  Setting value;
  Setting autosave;
  std::optional<bool> three_d;
  std::vector<const sim::Command*> body;
};

// With the room that its code needs for locals.
struct Output {
  const OutputCode* code = nullptr;
  model::Layout layout;
  const model::Routine* block = nullptr;
};

// What the experiment declares or inherits under `keyword`, its ancestors' first.
std::vector<Output> outputs_of(const Frame& frame, const model::Species& experiment,
                               std::string_view keyword);

// The display, after those that it inherits from.
std::vector<Output> lineage(const Output& display, const std::vector<Output>& all);

}  // namespace gamut::output
