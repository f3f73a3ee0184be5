// What the parser must know of each statement: that its keyword is not a type, and what follows it.
#pragma once

#include <string_view>

namespace gamut::syntax {

struct Keyword {
  enum class Subject { none, name, expression };

  std::string_view word;
  Subject subject;
  std::string_view subject_facet;  // the name that the subject may be given
};

// Null for a word that starts no statement.
const Keyword* find_keyword(std::string_view word);

}  // namespace gamut::syntax
