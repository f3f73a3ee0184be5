// GAML can say one thing in several ways. These bring each to the one form that tree.h describes.
#pragma once

#include <string_view>

#include "base/diagnostics.h"
#include "syntax/tree.h"

namespace gamut::syntax {

// What a statement stands in. `species` is also the body of `global` and of an experiment.
enum class Context { file, species, code, display, equation };

// Fills in the statement for `target sign value`, where the sign is `<-`, `<<`, `>-` or their like.
void form_assignment(Statement& statement, Expr target, std::string_view sign, Expr value);

// False, after an error, if the statement lacks a part that its form promises.
bool bring_to_form(Statement& statement, Context context, Diagnostics& diagnostics);

}  // namespace gamut::syntax
