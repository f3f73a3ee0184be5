// Outputs in the form that the page reads (web/src/data.ts). Bulky parts travel apart from the JSON,
// as blobs named by their contents, so what has not changed is stored or sent once.
#pragma once

#include <map>
#include <string>
#include <vector>

#include <nlohmann/json_fwd.hpp>

#include "output/data/display.h"
#include "output/data/table.h"

namespace gamut::output {

using Json = nlohmann::ordered_json;
using Blobs = std::map<std::string, std::string>;  // bytes by name

Json pack(const Chart& chart);
Json pack(const Table& table);
Json pack(const std::vector<Monitor>& monitors);
// With `cursors`, a chart that is a history is given by the last point of each series alone.
Json pack(const Display& display, Blobs& blobs, bool cursors = false);

// Bytes that are not UTF-8 are replaced, where nlohmann's default is to throw.
std::string json_text(const Json& json, int indent = -1);

}  // namespace gamut::output
