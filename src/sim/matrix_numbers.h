// In GAML a matrix of numbers holds only ints or only floats, where a list may mix them.
#pragma once

#include "sim/containers.h"

namespace gamut::sim {

// For arithmetic cell by cell.
void require_same_size(const Matrix& a, const Matrix& b);
bool holds_ints(const Matrix& matrix);
// If the cells are a mix of ints and floats, makes them all floats.
void unify_numbers(Matrix& matrix);

}  // namespace gamut::sim
