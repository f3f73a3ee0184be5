// The grammar of expressions and types.
#pragma once

#include "syntax/cursor.h"
#include "syntax/tree.h"

namespace gamut::syntax {

Expr read_expression(Cursor& cursor);
// The left side of an assignment, which ends before any symbol such as '>'.
Expr read_target(Cursor& cursor);
// An operand with its members and indices.
Expr read_access(Cursor& cursor);
// What follows `->`, which may be wrapped in braces.
Expr read_function_body(Cursor& cursor);
Expr read_type(Cursor& cursor);

bool starts_expression(const Token& token);
// Whether the '{' ahead opens a point and not a block.
bool at_point(const Cursor& cursor);

}  // namespace gamut::syntax
