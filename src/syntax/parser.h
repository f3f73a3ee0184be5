// Text to tree. The parser goes on after an error, so one pass reports every one, and what it
// returns is always a well-formed tree of bounded depth.
#pragma once

#include <memory>
#include <string>

#include "base/diagnostics.h"
#include "syntax/tree.h"

namespace gamut::syntax {

// Reads and decodes a model file. Throws a ModelError if it cannot.
std::unique_ptr<Source> read_source(const std::string& path);

File parse_file(const Source& source, Diagnostics& diagnostics);
Expr parse_expression(const Source& source, Diagnostics& diagnostics);
// Statements as they would stand between the braces of a reflex.
std::vector<Statement> parse_statements(const Source& source, Diagnostics& diagnostics);

}  // namespace gamut::syntax
