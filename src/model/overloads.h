// Which overload of an operator fits given operands best. The checker asks with static types, and the
// evaluator with the kinds that `unknown` operands turn out to have.
#pragma once

#include <optional>
#include <span>

#include "model/catalogue.h"

namespace gamut::model {

// How far a type is from a pattern, from 0 for the same type; nothing if it does not fit.
std::optional<int> distance(const Type& type, const Pattern& pattern);

// Whether the pattern takes any value as it is.
bool takes_anything(const Pattern& pattern);

// The types that the variables of a signature stand for, in one use of it.
class Bindings {
 public:
  Bindings(const Operator& op, std::span<const Type> operands);

  Type operator()(const Pattern& pattern) const;

 private:
  void bind(const Pattern& pattern, const Type& type);

  std::vector<std::pair<char, Type>> bound_;
};

// "(float, list<int>)"
std::string text_of(std::span<const Type> types);

}  // namespace gamut::model
