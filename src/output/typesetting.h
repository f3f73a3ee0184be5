// A model's equations as MathML, which browsers typeset by themselves.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "model/model.h"

namespace gamut::output {

// One line for each of the equations' lines, aligned on the equals sign.
std::string typeset(std::span<const model::Equation* const> equations);

// The Greek letter for a word such as "beta", and else the word.
std::string_view symbol_for(std::string_view word);

}  // namespace gamut::output
