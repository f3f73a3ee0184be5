#include "base/error.h"

namespace gamut {

ModelError::ModelError(const std::string& message, Place place, Severity severity)
    : std::runtime_error(message), place_(std::move(place)), severity_(severity) {}

void ModelError::place_at(Span span) {
  if (!place_.known()) place_ = span.place();
}

void throw_formatted(Span span, fmt::string_view format, fmt::format_args arguments) {
  throw ModelError(fmt::vformat(format, arguments), span.place());
}

}  // namespace gamut
