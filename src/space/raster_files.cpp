#include <algorithm>
#include <array>
#include <cmath>

#include "base/error.h"
#include "base/files.h"
#include "base/number_text.h"
#include "space/gdal.h"
#include "space/gis_files.h"
#include "space/projection.h"

namespace gamut::space {
namespace {

using gdal::api;

constexpr double kMostValues = 5e8;

// The corner, then how x and y change with a column and with a row, in GDAL's order.
using Placement = std::array<double, 6>;

void flip_rows(std::vector<double>& band, int columns) {
  for (auto top = band.begin(), bottom = band.end() - columns; top < bottom;
       top += columns, bottom -= columns) {
    std::swap_ranges(top, top + columns, bottom);
  }
}

void write_ascii_grid(const std::string& path, const Raster& raster) {
  const double width = raster.extent.width() / raster.columns;
  const double height = raster.extent.height() / raster.rows;
  std::string text =
      fmt::format("ncols         {}\nnrows         {}\nxllcorner     {}\nyllcorner     {}\n", raster.columns,
                  raster.rows, float_text(raster.extent.low.x), float_text(raster.extent.low.y));
  if (std::abs(width - height) <= 1e-12 * width) {
    text += "cellsize      " + float_text(width) + "\n";
  } else {
    text += "dx            " + float_text(width) + "\ndy            " + float_text(height) + "\n";
  }
  int column = 0;
  for (const double value : raster.bands.front())
    text += float_text(value) + (++column % raster.columns == 0 ? " \n" : " ");
  const std::string projection = well_known_text(raster.crs);
  write_file(path, text);
  write_file(with_extension(path, "prj"), projection);
}

void draft_geotiff(const gdal::Draft& draft, const std::string& path, const Raster& raster) {
  const int bands = static_cast<int>(raster.bands.size());
  const gdal::Handle dataset(api().GDALCreate(api().GDALGetDriverByName("GTiff"), draft.path("tif").c_str(),
                                              raster.columns, raster.rows, bands, GDT_Float64, nullptr),
                             api().GDALClose);
  if (!dataset) fail("cannot write '{}': {}", path, gdal::last_error());
  const Envelope& extent = raster.extent;
  Placement placement{
      extent.low.x, extent.width() / raster.columns, 0, extent.high.y, 0, -extent.height() / raster.rows};
  api().GDALSetGeoTransform(dataset.get(), placement.data());
  api().GDALSetSpatialRef(dataset.get(), gdal::reference_system(raster.crs).get());
  for (int band = 0; band < bands; ++band) {
    if (api().GDALRasterIO(api().GDALGetRasterBand(dataset.get(), band + 1), GF_Write, 0, 0, raster.columns,
                           raster.rows, const_cast<double*>(raster.bands[band].data()), raster.columns,
                           raster.rows, GDT_Float64, 0, 0) != CE_None) {
      fail("cannot write '{}': {}", path, gdal::last_error());
    }
  }
}

}  // namespace

Raster read_raster(const std::string& path, RasterFormat format, const std::string& crs) {
  const bool is_text = format == RasterFormat::ascii_grid;
  const gdal::Handle dataset =
      gdal::open(path, is_text ? "AAIGrid" : "GTiff", GDAL_OF_RASTER, is_text ? "DATATYPE=Float64" : nullptr);
  Raster raster;
  raster.columns = api().GDALGetRasterXSize(dataset.get());
  raster.rows = api().GDALGetRasterYSize(dataset.get());
  raster.bands.resize(api().GDALGetRasterCount(dataset.get()));
  const double values =
      static_cast<double>(raster.columns) * raster.rows * static_cast<double>(raster.bands.size());
  if (values == 0 || values > kMostValues) {
    fail("cannot read '{}': it has {:.0f} values, and a raster must have from 1 to {:.0f}", path, values,
         kMostValues);
  }
  Placement placement{};
  if (api().GDALGetGeoTransform(dataset.get(), placement.data()) != CE_None) {
    placement = {0, 1, 0, static_cast<double>(raster.rows), 0, -1};
  }
  if (placement[2] != 0 || placement[4] != 0) fail("cannot read '{}': the raster is rotated", path);
  raster.extent.include(Point{placement[0], placement[3], 0});
  raster.extent.include(
      Point{placement[0] + placement[1] * raster.columns, placement[3] + placement[5] * raster.rows, 0});
  for (int number = 1; std::vector<double> & band : raster.bands) {
    band.resize(static_cast<std::size_t>(raster.columns) * raster.rows);
    if (api().GDALRasterIO(api().GDALGetRasterBand(dataset.get(), number++), GF_Read, 0, 0, raster.columns,
                           raster.rows, band.data(), raster.columns, raster.rows, GDT_Float64, 0,
                           0) != CE_None) {
      fail("cannot read '{}': {}", path, gdal::last_error());
    }
    if (placement[5] > 0) flip_rows(band, raster.columns);
  }
  int has_no_data = 0;
  const double no_data =
      api().GDALGetRasterNoDataValue(api().GDALGetRasterBand(dataset.get(), 1), &has_no_data);
  if (has_no_data != 0) raster.no_data = no_data;
  raster.crs = crs.empty() ? gdal::definition_of(api().GDALGetSpatialRef(dataset.get())) : crs;
  if (is_text) require_known_projection(path, raster.crs);
  return raster;
}

void write_raster(const std::string& path, RasterFormat format, const Raster& raster) {
  if (format == RasterFormat::ascii_grid) return write_ascii_grid(path, raster);
  const gdal::Draft draft;
  draft_geotiff(draft, path, raster);
  if (!draft.publish("tif", path)) fail("cannot write '{}': {}", path, gdal::last_error());
}

}  // namespace gamut::space
