// Errors and warnings about a model, kept as located data until they are shown.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/source.h"

namespace gamut {

enum class Severity { warning, error };

struct Diagnostic {
  Severity severity = Severity::error;
  Place place;
  std::string message;
};

// "file:line:column: error: message", then the source line with the place underlined.
std::string render(const Diagnostic& diagnostic);

// Collects what a pass finds, so that one run reports every fault. Repeats are dropped.
class Diagnostics {
 public:
  void add(Diagnostic diagnostic);
  void error(Span span, std::string message);
  void warning(Span span, std::string message);
  // Warns at the first place only: an old spelling is worth one warning, however often it is used.
  void warn_once(Span span, std::string message);

  int error_count() const { return error_count_; }
  bool has_errors() const { return error_count_ > 0; }
  // By file, in the order in which the files came up, then by line and column.
  std::vector<Diagnostic> sorted() const;

 private:
  std::vector<Diagnostic> found_;
  int error_count_ = 0;
};

// "; did you mean 'NAME'?" for the candidate nearest to `name`, or "" if none is near.
std::string did_you_mean(std::string_view name, std::span<const std::string> candidates);

}  // namespace gamut
