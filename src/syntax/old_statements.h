// Statements that GAML once had, or had in another place or shape, rebuilt from today's.
#pragma once

#include <map>
#include <set>

#include "base/diagnostics.h"
#include "syntax/tree.h"

namespace gamut::syntax {

// What a file declares. None of it is ever taken for an old spelling.
struct Declared {
  std::set<std::string, std::less<>> names;
  std::map<std::string, std::vector<Parameter>, std::less<>> actions;
};

void warn_of_old(Diagnostics& diagnostics, Span span, std::string_view old, std::string_view today);

// Rebuilds the statements that stand directly in the body of `parent`.
void rebuild_old_statements(Statement& parent, const Declared& declared, Diagnostics& diagnostics);

}  // namespace gamut::syntax
