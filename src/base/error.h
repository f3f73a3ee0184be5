// The one exception for a fault in a model or its data.
#pragma once

#include <stdexcept>
#include <string>

#include <fmt/core.h>

#include "base/diagnostics.h"
#include "base/source.h"

namespace gamut {

// Code that does not know where in the model it runs throws without a place; the first caller that
// knows gives it one.
class ModelError : public std::runtime_error {
 public:
  explicit ModelError(const std::string& message, Place place = {}, Severity severity = Severity::error);

  const Place& place() const { return place_; }
  void place_at(Span span);  // does nothing if there is a place already
  Diagnostic diagnostic() const { return {Severity::error, place_, what()}; }
  // GAML goes on after a mild fault, such as reading a nil agent: only the statement is given up.
  bool is_mild() const { return severity_ == Severity::warning; }

 private:
  Place place_;
  Severity severity_;
};

[[noreturn]] void throw_formatted(Span span, fmt::string_view format, fmt::format_args arguments);

template <class... Arguments>
[[noreturn]] void fail_at(Span span, fmt::format_string<Arguments...> format, Arguments&&... arguments) {
  throw_formatted(span, format, fmt::make_format_args(arguments...));
}

template <class... Arguments>
[[noreturn]] void fail(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
  throw_formatted({}, format, fmt::make_format_args(arguments...));
}

}  // namespace gamut
