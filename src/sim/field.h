// A field: a matrix of floats that covers the world, so that a point of the world names a cell.
#pragma once

#include <limits>
#include <span>

#include "sim/containers.h"
#include "sim/node.h"

namespace gamut::sim {

class Field final : public Matrix {
 public:
  static constexpr Kind kKind = Kind::field;
  static constexpr double kAllHaveData = std::numeric_limits<double>::max();

  Field(int columns, int rows, double fill = 0, double no_data = kAllHaveData);

  Value copy() override;

  Point cell_size(const Frame& frame) const;
  // As column and row. A point outside the world gives the nearest cell.
  std::pair<int, int> cell_under(const Frame& frame, const Point& place) const;

  double no_data;                      // a cell that holds this has no value
  std::vector<Ref<Field>> more_bands;  // of a raster; the first band is the field itself
};

// For a field the point is a place in the world; for any other matrix it is {column, row}.
Value& cell_at(const Frame& frame, const Matrix& matrix, const Point& at);

}  // namespace gamut::sim
