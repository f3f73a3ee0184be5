#include "space/geos.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/error.h"
#include "space/segments.h"

namespace gamut::space::geos {
namespace {

struct ThreadState {
  ThreadState() : handle(GEOS_init_r()) {
    const auto keep = [](const char* text, void* state) { static_cast<ThreadState*>(state)->message = text; };
    GEOSContext_setErrorMessageHandler_r(handle, keep, this);
  }
  ~ThreadState() {
    for (Prepared& entry : prepared) entry.index.reset();
    for (Prepared& entry : prepared) entry.geometry.reset();
    GEOS_finish_r(handle);
  }

  GEOSContextHandle_t handle;
  std::string message;
  std::array<Prepared, 509> prepared;
};

ThreadState& state() {
  thread_local ThreadState state;
  return state;
}

GEOSCoordSequence* sequence_of(Run run) {
  static_assert(sizeof(Point) == 3 * sizeof(double));
  return GEOSCoordSeq_copyFromBuffer_r(context(), &run.front().x, run.size(), 1, 0);
}

GEOSGeometry* make_polygon(const Geometry& shape) {
  std::vector<GEOSGeometry*> rings;
  rings.reserve(shape.ring_count());
  for (int i = 0; i < shape.ring_count(); ++i) {
    // A rotation in space can leave the two ends of a ring apart.
    std::vector<Point> ring(shape.ring(i).begin(), shape.ring(i).end());
    ring.back() = ring.front();
    rings.push_back(GEOSGeom_createLinearRing_r(context(), sequence_of(ring)));
  }
  return GEOSGeom_createPolygon_r(context(), rings.front(), rings.data() + 1, rings.size() - 1);
}

int collection_type(std::span<const Geometry> parts) {
  const Form form = parts.front().form();
  if (std::any_of(parts.begin(), parts.end(), [&](const Geometry& part) { return part.form() != form; })) {
    return GEOS_GEOMETRYCOLLECTION;
  }
  if (form == Form::point) return GEOS_MULTIPOINT;
  return form == Form::line ? GEOS_MULTILINESTRING : GEOS_MULTIPOLYGON;
}

GEOSGeometry* make(const Geometry& shape) {
  if (shape.form() == Form::point) return GEOSGeom_createPoint_r(context(), sequence_of(shape.points()));
  if (shape.form() == Form::line) return GEOSGeom_createLineString_r(context(), sequence_of(shape.points()));
  if (shape.form() == Form::polygon) return make_polygon(shape);
  std::vector<GEOSGeometry*> parts;
  for (const Geometry& part : shape.parts()) parts.push_back(make(part));
  return GEOSGeom_createCollection_r(context(), collection_type(shape.parts()), parts.data(), parts.size());
}

std::vector<Point> read_run(const GEOSGeometry* run) {
  const GEOSCoordSequence* sequence = GEOSGeom_getCoordSeq_r(context(), run);
  unsigned size = 0;
  GEOSCoordSeq_getSize_r(context(), sequence, &size);
  std::vector<Point> points(size);
  if (size > 0) GEOSCoordSeq_copyToBuffer_r(context(), sequence, &points.front().x, 1, 0);
  for (Point& point : points) point.z = std::isnan(point.z) ? 0 : point.z;
  return points;
}

}  // namespace

GEOSContextHandle_t context() { return state().handle; }

void fail_to(const char* operation) { fail("cannot {}: {}", operation, state().message); }

Owned convert(const Geometry& shape) {
  for (const Point& point : shape.points()) {
    if (!std::isfinite(point.x + point.y)) fail("a shape has a coordinate that is not a finite number");
  }
  Owned geometry(make(shape));
  if (!geometry) fail_to("build the shape");
  return geometry;
}

Geometry read(const GEOSGeometry* geometry) {
  if (GEOSisEmpty_r(context(), geometry) != 0) return {};
  const int type = GEOSGeomTypeId_r(context(), geometry);
  if (type < GEOS_POLYGON) return Geometry::line(read_run(geometry));
  if (type == GEOS_POLYGON) {
    std::vector<std::vector<Point>> holes(GEOSGetNumInteriorRings_r(context(), geometry));
    for (int i = 0; i < std::ssize(holes); ++i)
      holes[i] = read_run(GEOSGetInteriorRingN_r(context(), geometry, i));
    return Geometry::polygon(read_run(GEOSGetExteriorRing_r(context(), geometry)), std::move(holes));
  }
  std::vector<Geometry> parts(GEOSGetNumGeometries_r(context(), geometry));
  for (int i = 0; i < std::ssize(parts); ++i) parts[i] = read(GEOSGetGeometryN_r(context(), geometry, i));
  return Geometry::collection(std::move(parts));
}

Geometry adopt(GEOSGeometry* result, const char* operation) {
  if (result == nullptr) fail_to(operation);
  return read(Owned(result).get());
}

Owned repaired(const Geometry& shape) {
  std::vector<Geometry> parts;
  for (const Geometry& part : shape.parts()) {
    parts.push_back(adopt(GEOSMakeValid_r(context(), convert(part).get()), "repair the shape"));
  }
  const Geometry valid = Geometry::collection(std::move(parts));
  Owned whole(GEOSUnaryUnion_r(context(), convert(valid ? valid : shape).get()));
  if (!whole) fail_to("repair the shape");
  return whole;
}

const Prepared& prepare(const Geometry& shape) {
  Prepared& entry = state().prepared[shape.serial() % state().prepared.size()];
  if (entry.serial == shape.serial()) return entry;
  Owned geometry = convert(shape);
  entry.index.reset(GEOSPrepare_r(context(), geometry.get()));
  entry.geometry = std::move(geometry);
  entry.serial = shape.serial();
  return entry;
}

}  // namespace gamut::space::geos
