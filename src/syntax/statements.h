// The grammar of statements. After an error it goes on with the next statement.
#pragma once

#include <vector>

#include "syntax/cursor.h"
#include "syntax/forms.h"
#include "syntax/tree.h"

namespace gamut::syntax {

// Reads the statements up to the end of the text.
std::vector<Statement> read_statements(Cursor& cursor, Context context);

}  // namespace gamut::syntax
