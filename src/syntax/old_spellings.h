// The old spellings that differ from today's by a word. To accept another, add a row.
#pragma once

#include <array>
#include <string_view>

namespace gamut::syntax {

struct OldWord {
  std::string_view old;
  std::string_view today;
};

inline constexpr auto kOldOperators = std::to_array<OldWord>({
    {"as_json_string", "to_json"},
    {"collate", "interleave"},
    {"halt", "pause"},
    {"hsb_to_rgb", "hsb"},
    {"neighbours_at", "neighbors_at"},
    {"neighbours_of", "neighbors_of"},
    {"shapefile", "shape_file"},
    {"user_input", "user_input_dialog"},
    {"with_optimizer_type", "with_shortest_path_algorithm"},
});

inline constexpr auto kOldStatements = std::to_array<OldWord>({
    {"diffusion", "diffuse"},
    {"display_grid", "grid"},
    {"display_population", "species"},
});

// Spellings that GAMA 2025 or 2026 has beside the usual one. They give no warning.
inline constexpr auto kStatementSynonyms = std::to_array<OldWord>({
    {"image_layer", "image"},
    {"picture", "image"},
    {"species_layer", "species"},
});

inline constexpr auto kOldBatchMethods = std::to_array<OldWord>({
    {"exhaustive", "exploration"},
    {"explicit", "exploration"},
});

struct OldFacet {
  std::string_view statement;
  std::string_view old;
  std::string_view today;  // empty if it has gone, which only a facet that changes no result may
};

inline constexpr auto kOldFacets = std::to_array<OldFacet>({
    {"agents", "focus", ""},
    {"agents", "z", ""},
    {"camera", "look_at", "target"},
    {"camera", "up_vector", ""},
    {"chart", "font", ""},
    {"chart", "timexseries", "x_serie"},
    {"datalist", "categoriesnames", ""},
    {"datalist", "inverse_series_categories", ""},
    {"diffuse", "mat_diffu", "matrix"},
    {"diffuse", "min_value", "min"},
    {"display", "camera_orientation", ""},
    {"display", "camera_up_vector", ""},
    {"display", "draw_diffuse_light", ""},
    {"display", "draw_env", "axes"},
    {"display", "inertia", ""},
    {"display", "output3D", ""},
    {"display", "polygonmode", ""},
    {"display", "scale", ""},
    {"display", "synchronized", ""},
    {"display", "tesselation", ""},
    {"display", "z_fighting", ""},
    {"display", "use_shader", ""},
    {"draw", "bitmap", ""},
    {"draw", "empty", "wireframe"},
    {"draw", "material", ""},
    {"draw", "rounded", ""},
    {"draw", "style", ""},
    {"draw", "z", ""},
    {"equation", "with_params", "params"},
    {"equation", "with_vars", "vars"},
    {"experiment", "multicore", "parallel"},
    {"grid", "compile", ""},
    {"grid", "dem", ""},
    {"grid", "draw_as_dem", ""},
    {"grid", "empty", "wireframe"},
    {"grid", "lines", "border"},
    {"grid", "neighbours", "neighbors"},
    {"grid", "torus", ""},
    {"grid", "use_neighbours_cache", "use_neighbors_cache"},
    {"grid", "z", ""},
    {"image", "z", ""},
    {"light", "color", "intensity"},
    {"light", "draw_light", "show"},
    {"light", "position", "location"},
    {"light", "spot_angle", "angle"},
    {"light", "update", "dynamic"},
    {"method", "parameter_sets", "with"},
    {"overlay", "center", ""},
    {"overlay", "left", ""},
    {"overlay", "right", ""},
    {"permanent", "layout", ""},
    {"permanent", "synchronized", ""},
    {"permanent", "tabs", ""},
    {"permanent", "toolbars", ""},
    {"save", "type", "format"},
    {"solve", "discretizing_step", ""},
    {"solve", "step", "step_size"},
    {"solve", "time_final", "tf"},
    {"solve", "time_initial", "t0"},
    {"species", "compile", ""},
    {"species", "torus", ""},
    {"species", "z", ""},
});

// Facets that named what is now the statement's subject.
inline constexpr auto kOldSubjects = std::to_array<OldFacet>({
    {"data", "name", ""},
    {"draw", "image", ""},
    {"draw", "shape", ""},
    {"draw", "text", ""},
    {"image", "file", ""},
    {"image", "matrix", ""},
    {"light", "id", ""},
    {"save", "item", ""},
    {"save", "species", ""},
});

// Facets of `display` that are now facets of a statement inside it.
struct MovedFacet {
  std::string_view old;
  std::string_view statement;
  std::string_view subject;  // the name of a constant
  std::string_view today;
};

inline constexpr auto kMovedDisplayFacets = std::to_array<MovedFacet>({
    {"ambient_light", "light", "ambient", "intensity"},
    {"camera_interaction", "camera", "default", "locked"},
    {"camera_lens", "camera", "default", "lens"},
    {"camera_location", "camera", "default", "location"},
    {"camera_look_pos", "camera", "default", "target"},
    {"camera_pos", "camera", "default", "location"},
    {"camera_target", "camera", "default", "target"},
    {"diffuse_light", "light", "default", "intensity"},
    {"diffuse_light_pos", "light", "default", "location"},
    {"focus", "camera", "default", "target"},
});

}  // namespace gamut::syntax
