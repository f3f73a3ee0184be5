// The bridge to GDAL, for this layer's own sources. The library takes longer to load than many models take to
// run, so it is loaded on first use. It gets only the drivers for local GIS files, and no network.
#pragma once

#include <memory>
#include <string>

#include <cpl_conv.h>
#include <cpl_http.h>
#include <gdal.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>

namespace gamut::space::gdal {

// clang-format off
#define GAMUT_GDAL_FUNCTIONS(F) \
  F(CPLErrorReset) F(CPLGetLastErrorMsg) F(CPLGetLastErrorType) F(CPLHTTPSetFetchCallback) \
  F(CPLQuietErrorHandler) F(CPLSetConfigOption) F(CPLSetErrorHandler) F(CPLCalloc) F(CPLStrdup) F(VSIFree) \
  F(VSIGetMemFileBuffer) F(VSIRmdirRecursive) F(VSIMkdir) F(VSIFOpenL) F(VSIFWriteL) F(VSIFCloseL) \
  F(GDALClose) F(GDALCreate) F(GDALDatasetCreateLayer) F(GDALDatasetGetLayer) F(GDALDatasetGetLayerCount) \
  F(GDALDatasetStartTransaction) F(GDALDatasetCommitTransaction) \
  F(GDALGetDriverByName) F(GDALGetGeoTransform) F(GDALGetRasterBand) F(GDALGetRasterCount) \
  F(GDALGetRasterNoDataValue) F(GDALGetRasterXSize) F(GDALGetRasterYSize) F(GDALGetSpatialRef) F(GDALOpenEx) \
  F(GDALRasterIO) F(GDALSetGeoTransform) F(GDALSetSpatialRef) \
  F(OGR_L_CreateFeature) F(OGR_L_CreateField) F(OGR_L_GetLayerDefn) F(OGR_L_GetNextFeature) \
  F(OGR_L_GetSpatialRef) F(OGR_FD_GetFieldCount) F(OGR_FD_GetFieldDefn) \
  F(OGR_Fld_Create) F(OGR_Fld_Destroy) F(OGR_Fld_GetNameRef) F(OGR_Fld_GetSubType) F(OGR_Fld_GetType) \
  F(OGR_Fld_SetSubType) F(OGR_F_Create) F(OGR_F_Destroy) F(OGR_F_GetFieldAsDouble) F(OGR_F_GetFieldAsString) \
  F(OGR_F_GetGeometryRef) F(OGR_F_IsFieldSetAndNotNull) F(OGR_F_SetFieldDouble) F(OGR_F_SetFieldInteger) \
  F(OGR_F_SetFieldString) F(OGR_F_SetGeometryDirectly) F(OGR_F_GetFieldAsDateTime) \
  F(OGR_G_AddGeometryDirectly) F(OGR_G_AddPoint) F(OGR_G_AddPoint_2D) F(OGR_G_CreateGeometry) \
  F(OGR_G_DestroyGeometry) F(OGR_G_GetGeometryCount) F(OGR_G_GetGeometryRef) F(OGR_G_GetGeometryType) \
  F(OGR_G_GetLinearGeometry) F(OGR_G_GetPoint) F(OGR_G_GetPointCount) F(OGR_G_HasCurveGeometry) \
  F(OGR_GT_Flatten) \
  F(OCTDestroyCoordinateTransformation) F(OCTNewCoordinateTransformation) F(OCTTransformEx) \
  F(OSRExportToWkt) F(OSRExportToWktEx) F(OSRFindMatches) F(OSRFreeSRSArray) F(OSRGetAuthorityCode) \
  F(OSRGetAuthorityName) F(OSRGetLinearUnits) F(OSRImportFromEPSG) F(OSRImportFromWkt) F(OSRIsGeographic) \
  F(OSRIsProjected) F(OSRIsSame) F(OSRNewSpatialReference) F(OSRRelease) F(OSRSetAxisMappingStrategy) \
  F(OSRSetPROJEnableNetwork) F(OSRExportToProj4)
// clang-format on

struct Functions {
#define GAMUT_DECLARE(name) decltype(&::name) name = nullptr;  // NOLINT(bugprone-macro-parentheses)
  GAMUT_GDAL_FUNCTIONS(GAMUT_DECLARE)
#undef GAMUT_DECLARE
};

// Loads the library the first time.
const Functions& api();

// GDAL's handles are all void*.
using Handle = std::unique_ptr<void, void (*)(void*)>;

// What GDAL last complained of on this thread.
std::string last_error();
// Opens a file on this machine with that driver alone. `kind` is GDAL_OF_VECTOR or GDAL_OF_RASTER.
Handle open(const std::string& path, const char* driver, unsigned kind, const char* option = nullptr);

// A reference system from its definition (see space/projection.h), with x as the longitude; and back.
Handle reference_system(const std::string& crs);
std::string definition_of(OGRSpatialReferenceH system);

// A folder in memory for a driver to work in, so that only complete files reach the disk, and none is added
// beside a file that is only read.
class Draft {
 public:
  Draft();
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft();

  std::string path(const std::string& extension) const { return folder_ + "/draft." + extension; }
  void put(const std::string& extension, std::string_view bytes) const;
  // Opens the shapefile that was put here; a failure names `source`.
  Handle open_shapefile(const std::string& source, const char* option) const;
  // Whether there was such a file to write.
  bool publish(const std::string& extension, const std::string& destination) const;

 private:
  std::string folder_;
};

}  // namespace gamut::space::gdal
