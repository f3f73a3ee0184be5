// Rewrites the spellings of GAMA 1.6 to 2026 into today's, with one warning for each old one. A name
// that the file itself declares is never taken for an old spelling.
#pragma once

#include <vector>

#include "base/diagnostics.h"
#include "syntax/tree.h"

namespace gamut::syntax {

void modernise(File& file, Diagnostics& diagnostics);
void modernise(std::vector<Statement>& statements, Diagnostics& diagnostics);
void modernise(Expr& expr, Diagnostics& diagnostics);

}  // namespace gamut::syntax
