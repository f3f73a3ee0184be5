// The bridge to GEOS, for this layer's own sources. Each thread has a context of its own, and no GEOS object
// ever passes between threads.
#pragma once

#include <memory>

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>

#include "space/geometry.h"

namespace gamut::space::geos {

GEOSContextHandle_t context();

struct Destroy {
  void operator()(GEOSGeometry* geometry) const { GEOSGeom_destroy_r(context(), geometry); }
  void operator()(const GEOSPreparedGeometry* prepared) const {
    GEOSPreparedGeom_destroy_r(context(), prepared);
  }
};
using Owned = std::unique_ptr<GEOSGeometry, Destroy>;

// Reports why the last call failed.
[[noreturn]] void fail_to(const char* operation);

// Refuses a shape with a coordinate that is not finite.
Owned convert(const Geometry& shape);
// None if it is empty.
Geometry read(const GEOSGeometry* geometry);
// Takes over what a GEOS function returned; null is a failure.
Geometry adopt(GEOSGeometry* result, const char* operation);
// A valid geometry that covers the same ground, for a second try at an operation that failed.
Owned repaired(const Geometry& shape);

// A converted shape, indexed for repeated tests. The thread keeps those that it used last.
struct Prepared {
  std::uint64_t serial = 0;
  Owned geometry;
  std::unique_ptr<const GEOSPreparedGeometry, Destroy> index;
};
// Valid until the next call.
const Prepared& prepare(const Geometry& shape);

}  // namespace gamut::space::geos
