#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <ctime>

#include <unistd.h>

#include "base/decoding.h"
#include "base/error.h"
#include "base/files.h"
#include "space/gdal.h"
#include "space/gis_files.h"
#include "space/operations.h"
#include "space/segments.h"

namespace gamut::space {
namespace {

using gdal::api;

struct Driver {
  const char* name;
  const char* extension;
};

Driver driver_of(LayerFormat format) {
  constexpr std::array<Driver, 4> kDrivers{
      {{"ESRI Shapefile", "shp"}, {"GeoJSON", "geojson"}, {"GPKG", "gpkg"}, {"GML", "gml"}}};
  return kDrivers[static_cast<int>(format)];
}

std::vector<Point> read_run(OGRGeometryH run, bool with_heights) {
  std::vector<Point> points(api().OGR_G_GetPointCount(run));
  for (int i = 0; i < std::ssize(points); ++i) {
    Point& point = points[i];
    api().OGR_G_GetPoint(run, i, &point.x, &point.y, &point.z);
    if (!with_heights || !std::isfinite(point.z)) point.z = 0;
    if (!std::isfinite(point.x + point.y)) fail("a coordinate is not a finite number");
  }
  return points;
}

Geometry read_shape(OGRGeometryH source, bool with_heights) {
  if (source == nullptr) return {};
  if (api().OGR_G_HasCurveGeometry(source, 0) != 0) {
    const gdal::Handle straight(api().OGR_G_GetLinearGeometry(source, 0, nullptr),
                                api().OGR_G_DestroyGeometry);
    return read_shape(straight.get(), with_heights);
  }
  const OGRwkbGeometryType type = api().OGR_GT_Flatten(api().OGR_G_GetGeometryType(source));
  if (type == wkbPoint || type == wkbLineString) return Geometry::line(read_run(source, with_heights));
  const int count = api().OGR_G_GetGeometryCount(source);
  if (count == 0) return {};
  if (type == wkbPolygon || type == wkbTriangle) {
    std::vector<std::vector<Point>> holes;
    for (int i = 1; i < count; ++i)
      holes.push_back(read_run(api().OGR_G_GetGeometryRef(source, i), with_heights));
    return Geometry::polygon(read_run(api().OGR_G_GetGeometryRef(source, 0), with_heights), std::move(holes));
  }
  std::vector<Geometry> parts(count);
  for (int i = 0; i < count; ++i) parts[i] = read_shape(api().OGR_G_GetGeometryRef(source, i), with_heights);
  return Geometry::collection(std::move(parts));
}

// As GAMA shows a date of a file on a machine that keeps UTC: "Tue Mar 03 00:00:00 UTC 2020".
Datum read_date(OGRFeatureH feature, int column) {
  constexpr std::array kDays{"Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"};
  constexpr std::array kMonths{"Jan", "Feb", "Mar", "Apr", "May", "Jun",
                               "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"};
  std::tm day{};
  api().OGR_F_GetFieldAsDateTime(feature, column, &day.tm_year, &day.tm_mon, &day.tm_mday, nullptr, nullptr,
                                 nullptr, nullptr);
  if (day.tm_mon == 0 || day.tm_mday == 0) return {};
  day.tm_year -= 1900;
  day.tm_mon -= 1;
  timegm(&day);
  return fmt::format("{} {} {:02} 00:00:00 UTC {}", kDays[day.tm_wday], kMonths[day.tm_mon], day.tm_mday,
                     day.tm_year + 1900);
}

Datum read_datum(OGRFeatureH feature, OGRFieldDefnH field, int column, LayerFormat format) {
  const OGRFieldType type = api().OGR_Fld_GetType(field);
  if (api().OGR_F_IsFieldSetAndNotNull(feature, column) == 0) return type == OFTString ? Datum("") : Datum();
  if (type == OFTDate && format == LayerFormat::shapefile) return read_date(feature, column);
  if (type != OFTReal && type != OFTInteger && type != OFTInteger64) {
    return decode_text(api().OGR_F_GetFieldAsString(feature, column));
  }
  const double number = api().OGR_F_GetFieldAsDouble(feature, column);
  if (api().OGR_Fld_GetSubType(field) == OFSTBoolean) return number != 0;
  if (type != OFTReal && std::abs(number) <= 2147483647.0) return static_cast<int>(number);
  return number;
}

void read_features(OGRLayerH source, LayerFormat format, bool with_heights, Layer& layer) {
  OGRFeatureDefnH definition = api().OGR_L_GetLayerDefn(source);
  std::vector<OGRFieldDefnH> fields(api().OGR_FD_GetFieldCount(definition));
  for (int i = 0; i < std::ssize(fields); ++i) {
    fields[i] = api().OGR_FD_GetFieldDefn(definition, i);
    layer.columns.push_back(decode_text(api().OGR_Fld_GetNameRef(fields[i])));
  }
  while (true) {
    api().CPLErrorReset();
    const gdal::Handle next(api().OGR_L_GetNextFeature(source), api().OGR_F_Destroy);
    if (api().CPLGetLastErrorType() >= CE_Failure) fail("{}", gdal::last_error());
    if (!next) return;
    Feature feature{read_shape(api().OGR_F_GetGeometryRef(next.get()), with_heights), {}};
    if (!feature.shape) {
      ++layer.shapeless;
      continue;
    }
    layer.extent.include(feature.shape.envelope());
    if (!with_heights && feature.shape.dimension() == 2 && !is_valid(feature.shape)) {
      feature.shape = cleaned(feature.shape);
    }
    for (int i = 0; i < std::ssize(fields); ++i)
      feature.data.push_back(read_datum(next.get(), fields[i], i, format));
    layer.features.push_back(std::move(feature));
  }
}

const char* reading_option(const std::string& path, LayerFormat format) {
  if (format == LayerFormat::gml) return "WRITE_GFS=NO";
  // With no .cpg the bytes come as they are, and are UTF-8 if they can be.
  return format == LayerFormat::shapefile && !companion(path, "cpg") ? "ENCODING=" : nullptr;
}

// The .shx of a .shp: the same header with its own length, then the place and length of each record. All are
// counted in pairs of bytes, with the highest byte first.
std::string index_of_shapes(const std::string& path, std::string_view shapes) {
  constexpr std::size_t kHeader = 100;
  constexpr std::size_t kLengthAt = 24;
  constexpr std::size_t kRecordHeader = 8;
  if (shapes.size() < kHeader) fail("cannot read '{}': it is too short for a shapefile", path);
  const auto size_at = [&](std::size_t at) {
    std::size_t pairs = 0;
    for (const char byte : shapes.substr(at, 4)) pairs = pairs << 8 | static_cast<unsigned char>(byte);
    return 2 * pairs;
  };
  const auto written = [](std::size_t size) {
    std::string bytes;
    for (const int shift : {24, 16, 8, 0}) bytes += static_cast<char>(size / 2 >> shift);
    return bytes;
  };
  const std::size_t end = size_at(kLengthAt);
  std::string index(shapes.substr(0, kHeader));
  for (std::size_t at = kHeader; at < end; at += kRecordHeader + size_at(at + 4)) {
    if (at + kRecordHeader > shapes.size()) fail("cannot read '{}': it is cut short", path);
    index += written(at) + written(size_at(at + 4));
  }
  return index.replace(kLengthAt, 4, written(index.size()));
}

// GDAL wants an index beside the shapes, so it gets a copy of them in memory, with one.
gdal::Handle open_without_index(const std::string& path, const gdal::Draft& copy) {
  const std::string shapes = read_file(path);
  copy.put("shx", index_of_shapes(path, shapes));
  copy.put("shp", shapes);
  for (const char* extension : {"dbf", "prj", "cpg"}) {
    if (const std::optional<std::string> file = companion(path, extension))
      copy.put(extension, read_file(*file));
  }
  return copy.open_shapefile(path, reading_option(path, LayerFormat::shapefile));
}

// GeoJSON that names no projection is in degrees by its standard, but GAMA takes its numbers as they are, and
// models rely on that for maps in metres and of the whole Earth. What fits in one UTM zone is neither.
bool is_placed_on_earth(const std::string& path, const Layer& layer) {
  constexpr double kZoneWidth = 6;
  const bool may_be_degrees = Envelope{{-180, -90, 0}, {180, 90, 0}}.covers(layer.extent);
  const bool fits_a_zone = std::max(layer.extent.width(), layer.extent.height()) < kZoneWidth;
  return (may_be_degrees && fits_a_zone) || read_file(path).find("\"crs\"") != std::string::npos;
}

OGRGeometryH make_run(OGRwkbGeometryType type, Run run, bool with_heights) {
  OGRGeometryH geometry = api().OGR_G_CreateGeometry(type);
  for (const Point& point : run) {
    if (with_heights) {
      api().OGR_G_AddPoint(geometry, point.x, point.y, point.z);
    } else {
      api().OGR_G_AddPoint_2D(geometry, point.x, point.y);
    }
  }
  return geometry;
}

OGRGeometryH make_shape(const Geometry& shape, bool with_heights) {
  if (shape.form() == Form::point) return make_run(wkbPoint, shape.points(), with_heights);
  if (shape.form() == Form::line) return make_run(wkbLineString, shape.points(), with_heights);
  if (shape.form() == Form::polygon) {
    OGRGeometryH polygon = api().OGR_G_CreateGeometry(wkbPolygon);
    for (int i = 0; i < shape.ring_count(); ++i) {
      api().OGR_G_AddGeometryDirectly(polygon, make_run(wkbLinearRing, shape.ring(i), with_heights));
    }
    return polygon;
  }
  constexpr std::array kMultiple{wkbMultiPoint, wkbMultiLineString, wkbMultiPolygon};
  const int dimension = shape.dimension();
  const bool is_uniform = std::all_of(shape.parts().begin(), shape.parts().end(),
                                      [&](const Geometry& part) { return part.dimension() == dimension; });
  OGRGeometryH whole = api().OGR_G_CreateGeometry(is_uniform ? kMultiple[dimension] : wkbGeometryCollection);
  for (const Geometry& part : shape.parts())
    api().OGR_G_AddGeometryDirectly(whole, make_shape(part, with_heights));
  return whole;
}

// The narrowest of Datum's types that holds every value of the column.
void add_column(OGRLayerH target, const Layer& layer, int column) {
  constexpr std::array kTypes{OFTString, OFTInteger, OFTInteger, OFTReal, OFTString};
  std::size_t widest = 0;
  for (const Feature& feature : layer.features) widest = std::max(widest, feature.data[column].index());
  const gdal::Handle field(api().OGR_Fld_Create(layer.columns[column].c_str(), kTypes[widest]),
                           api().OGR_Fld_Destroy);
  if (widest == Datum(true).index()) api().OGR_Fld_SetSubType(field.get(), OFSTBoolean);
  if (api().OGR_L_CreateField(target, field.get(), 1) != OGRERR_NONE) fail("{}", gdal::last_error());
}

void add_feature(OGRLayerH target, const Feature& feature, bool with_heights) {
  const gdal::Handle record(api().OGR_F_Create(api().OGR_L_GetLayerDefn(target)), api().OGR_F_Destroy);
  for (int i = 0; i < std::ssize(feature.data); ++i) {
    const Datum& datum = feature.data[i];
    if (const auto* flag = std::get_if<bool>(&datum))
      api().OGR_F_SetFieldInteger(record.get(), i, *flag ? 1 : 0);
    if (const auto* whole = std::get_if<int>(&datum)) api().OGR_F_SetFieldInteger(record.get(), i, *whole);
    if (const auto* real = std::get_if<double>(&datum)) api().OGR_F_SetFieldDouble(record.get(), i, *real);
    if (const auto* text = std::get_if<std::string>(&datum))
      api().OGR_F_SetFieldString(record.get(), i, text->c_str());
  }
  api().OGR_F_SetGeometryDirectly(record.get(), make_shape(feature.shape, with_heights));
  if (api().OGR_L_CreateFeature(target, record.get()) != OGRERR_NONE) fail("{}", gdal::last_error());
}

void draft_layer(const gdal::Draft& draft, const std::string& name, LayerFormat format, const Layer& layer) {
  const Driver driver = driver_of(format);
  const gdal::Handle dataset(
      api().GDALCreate(api().GDALGetDriverByName(driver.name), draft.path(driver.extension).c_str(), 0, 0, 0,
                       GDT_Unknown, nullptr),
      api().GDALClose);
  std::string encoding = "ENCODING=UTF-8";
  std::array<char*, 2> options{format == LayerFormat::shapefile ? encoding.data() : nullptr, nullptr};
  const gdal::Handle system = gdal::reference_system(layer.crs);
  OGRLayerH target = dataset ? api().GDALDatasetCreateLayer(dataset.get(), name.c_str(), system.get(),
                                                            wkbUnknown, options.data())
                             : nullptr;
  if (target == nullptr) fail("{}", gdal::last_error());
  for (int column = 0; column < std::ssize(layer.columns); ++column) add_column(target, layer, column);
  const bool with_heights =
      std::any_of(layer.features.begin(), layer.features.end(), [](const Feature& feature) {
        return feature.shape.envelope().low.z != 0 || feature.shape.envelope().high.z != 0;
      });
  const bool is_transaction = api().GDALDatasetStartTransaction(dataset.get(), 0) == OGRERR_NONE;
  for (const Feature& feature : layer.features) add_feature(target, feature, with_heights);
  if (is_transaction) api().GDALDatasetCommitTransaction(dataset.get());
}

}  // namespace

std::string with_extension(const std::string& path, const std::string& extension) {
  const std::size_t dot = path.find_last_of("./");
  return (dot != std::string::npos && path[dot] == '.' ? path.substr(0, dot) : path) + "." + extension;
}

std::optional<std::string> companion(const std::string& path, std::string extension) {
  for (int spelling = 0; spelling < 2; ++spelling) {
    if (access(with_extension(path, extension).c_str(), F_OK) == 0) return with_extension(path, extension);
    for (char& letter : extension) letter = static_cast<char>(std::toupper(letter));
  }
  return std::nullopt;
}

void require_known_projection(const std::string& path, const std::string& crs) {
  const std::optional<std::string> file = companion(path, "prj");
  if (!crs.empty() || !file) return;
  const std::string text = read_text_file(*file);
  const bool says_nothing =
      text.find_first_not_of(" \t\n") == std::string::npos || text.starts_with("LOCAL_CS");
  if (!says_nothing)
    fail("'{}' does not hold a known projection: give an EPSG code with the file's name", *file);
}

Layer read_layer(const std::string& path, LayerFormat format, const std::string& crs, bool with_heights) {
  const gdal::Draft copy;
  const gdal::Handle dataset =
      format == LayerFormat::shapefile && !companion(path, "shx")
          ? open_without_index(path, copy)
          : gdal::open(path, driver_of(format).name, GDAL_OF_VECTOR, reading_option(path, format));
  if (api().GDALDatasetGetLayerCount(dataset.get()) == 0) fail("cannot read '{}': it has no layer", path);
  OGRLayerH source = api().GDALDatasetGetLayer(dataset.get(), 0);
  Layer layer;
  layer.crs = gdal::definition_of(api().OGR_L_GetSpatialRef(source));
  if (!crs.empty()) layer.crs = crs;
  if (format == LayerFormat::shapefile) require_known_projection(path, layer.crs);
  try {
    read_features(source, format, with_heights, layer);
  } catch (const ModelError& error) {
    fail("cannot read feature {} of '{}': {}", layer.features.size() + layer.shapeless + 1, path,
         error.what());
  }
  if (format == LayerFormat::geojson && crs.empty() && !is_placed_on_earth(path, layer)) layer.crs.clear();
  return layer;
}

void write_layer(const std::string& path, LayerFormat format, const Layer& layer) {
  const gdal::Draft draft;
  const std::string file = with_extension(path.substr(path.find_last_of('/') + 1), "");
  try {
    draft_layer(draft, file.substr(0, file.size() - 1), format, layer);
  } catch (const ModelError& error) {
    fail("cannot write '{}': {}", path, error.what());
  }
  if (!draft.publish(driver_of(format).extension, path))
    fail("cannot write '{}': {}", path, gdal::last_error());
  if (format != LayerFormat::shapefile) return;
  for (const char* extension : {"shx", "dbf", "prj", "cpg"})
    draft.publish(extension, with_extension(path, extension));
}

}  // namespace gamut::space
