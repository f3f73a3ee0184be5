#include "syntax/dialects.h"
namespace gamut::syntax {
void modernise(File&, Diagnostics&) {}
void modernise(std::vector<Statement>&, Diagnostics&) {}
void modernise(Expr&, Diagnostics&) {}
}  // namespace gamut::syntax
