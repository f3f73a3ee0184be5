#include "output/report.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "base/files.h"
#include "output/page/packing.h"
#include "output/page/page.h"
#include "output/replay.h"

namespace gamut::output {
namespace {

Json pack_block(const Block& block) {
  Json json;
  if (const auto* chart = std::get_if<Chart>(&block)) json["chart"] = pack(*chart);
  if (const auto* table = std::get_if<Table>(&block)) json["table"] = pack(*table);
  if (const auto* markup = std::get_if<Markup>(&block)) {
    json["markup"]["title"] = markup->title;
    json["markup"]["html"] = markup->html;
  }
  return json;
}

Json pack_report(const Report& report) {
  Json json;
  json["title"] = report.title;
  json["subtitle"] = report.subtitle;
  json["problem"] = report.problem;
  json["facts"] = Json::array();
  for (const Fact& fact : report.facts) json["facts"].push_back(Json::array({fact.name, fact.value}));
  json["sections"] = Json::array();
  for (const Section& section : report.sections) {
    Json& packed = json["sections"].emplace_back();
    packed["heading"] = section.heading;
    packed["text"] = section.text;
    packed["blocks"] = Json::array();
    for (const Block& block : section.blocks) packed["blocks"].push_back(pack_block(block));
  }
  return json;
}

}  // namespace

std::string report_html(const Report& report) {
  const std::string data = fmt::format(R"({{"report":{},"replay":{}}})", json_text(pack_report(report)),
                                       report.replay != nullptr ? report.replay->json() : "null");
  return page_html(report.title, data, report.replay != nullptr && report.replay->has_maps());
}

void write_report(const std::string& path, const Report& report) { write_file(path, report_html(report)); }

std::string escaped(std::string_view text) {
  std::string safe;
  for (const char character : text) {
    if (std::string_view("<>&\"'").find(character) != std::string_view::npos) {
      safe += fmt::format("&#{};", static_cast<int>(character));
    } else {
      safe += character;
    }
  }
  return safe;
}

}  // namespace gamut::output
