// GAML's conversions. Like GAMA's they seldom fail: what has no sensible value becomes 0, false or nil.
#pragma once

#include <string>

#include "sim/containers.h"

namespace gamut::sim {

struct Frame;

bool to_bool(const Value& value);
int convert_to_int(const Value& value);
double convert_to_float(const Value& value);
inline int to_int(const Value& value) {
  return value.is(Kind::integer) ? value.integer() : convert_to_int(value);
}
inline double to_float(const Value& value) {
  return value.is(Kind::real) ? value.real() : convert_to_float(value);
}

// Towards zero, stopping at the ends of the range; NaN gives 0.
inline int truncate(double number) {
  if (number >= 2147483647.0) return 2147483647;
  if (number > -2147483648.0) return static_cast<int>(number);
  return number < 0 ? -2147483647 - 1 : 0;
}

Point to_point(const Value& value);     // kNilPoint for nil
Ref<List> to_list(const Value& value);  // a list is itself; any other container is copied
Ref<Map> to_map(const Value& value);
Ref<Matrix> to_matrix(const Value& value);  // null for nil

// To any type. A container whose items are already of the right type is shared, not copied.
Value cast(Frame& frame, const Value& value, const model::Type& type);
bool is_instance(const Value& value, const model::Type& type);
// What a variable of the type holds before it is assigned.
Value default_of(const model::Type& type);

}  // namespace gamut::sim
