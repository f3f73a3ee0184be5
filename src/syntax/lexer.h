// Text to tokens. A character that cannot stand in a model is reported and left out.
#pragma once

#include <string>
#include <vector>

#include "base/diagnostics.h"
#include "base/source.h"

namespace gamut::syntax {

struct Token {
  // GAML reserves almost no word, so keywords are names. '>' is a symbol of its own but in ">=",
  // since only the parser can tell `list<list<int>>` from `pool >> item`.
  enum class Kind { name, integer, real, string, unit, symbol, end };

  Kind kind = Kind::end;
  std::string text;  // of a string, the characters; of a unit, the name
  Span span;
  bool starts_line = false;
  bool follows_error = false;  // an error here would only be the echo of that one
  std::size_t closed_at = 0;   // of an opening bracket, the index of its partner, or 0

  bool is(std::string_view word) const {
    return (kind == Kind::symbol || kind == Kind::name) && text == word;
  }
  bool is_name() const { return kind == Kind::name; }
};

// The last token is of the kind `end`.
std::vector<Token> tokenize(const Source& source, Diagnostics& diagnostics);

}  // namespace gamut::syntax
