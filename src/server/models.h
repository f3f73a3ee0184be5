// The commands that concern a model, and no run of it.
#pragma once

#include <memory>

#include "experiment/loaded_model.h"
#include "server/protocol.h"

namespace gamut::server {

struct CompiledModel {
  std::shared_ptr<const experiment::LoadedModel> model;
  std::vector<Diagnostic> warnings;
};

// Throws Uncompilable, or a ModelError for a path that is not a GAML file's.
CompiledModel compile_file(const std::string& path);

// Whether a text is meant as statements, and not as an expression.
bool are_statements(const std::string& text);

void describe(const Command& command);
void validate(const Command& command);

}  // namespace gamut::server
