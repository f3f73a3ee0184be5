// Vector layers and rasters, in the coordinates of their files. Every failure names the file and the cause.
#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "space/geometry.h"

namespace gamut::space {

enum class LayerFormat { shapefile, geojson, geopackage, gml };
enum class RasterFormat { ascii_grid, geotiff };

using Datum = std::variant<std::monostate, bool, int, double, std::string>;

struct Feature {
  Geometry shape;
  std::vector<Datum> data;  // one for each column
};

struct Layer {
  std::string crs;  // see space/projection.h
  std::vector<std::string> columns;
  std::vector<Feature> features;
  Envelope extent;
  int shapeless = 0;  // how many features were left out for having no shape
};

struct Raster {
  std::string crs;
  Envelope extent;
  int columns = 0;
  int rows = 0;
  std::vector<std::vector<double>> bands;  // each row after row, from the north
  std::optional<double> no_data;
};

// A `crs` that is not empty replaces the file's own. Without heights, z is 0 and polygons are repaired.
Layer read_layer(const std::string& path, LayerFormat format, const std::string& crs, bool with_heights);
Raster read_raster(const std::string& path, RasterFormat format, const std::string& crs);

void write_layer(const std::string& path, LayerFormat format, const Layer& layer);
void write_raster(const std::string& path, RasterFormat format, const Raster& raster);

// The file that goes with another, such as the .prj of a shapefile, in either case; or nothing.
std::optional<std::string> companion(const std::string& path, std::string extension);
std::string with_extension(const std::string& path, const std::string& extension);
// Refuses a .prj beside the file that gave no reference system.
void require_known_projection(const std::string& path, const std::string& crs);

}  // namespace gamut::space
