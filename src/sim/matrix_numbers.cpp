#include "sim/matrix_numbers.h"

#include <algorithm>

#include "sim/cast.h"

namespace gamut::sim {

bool holds_ints(const Matrix& matrix) {
  return std::ranges::all_of(matrix.cells(), [](const Value& cell) { return cell.is(Kind::integer); });
}

void unify_numbers(Matrix& matrix) {
  if (holds_ints(matrix) || !std::ranges::all_of(matrix.cells(), &Value::is_number)) return;
  for (Value& cell : matrix.cells()) cell = to_float(cell);
}

}  // namespace gamut::sim
