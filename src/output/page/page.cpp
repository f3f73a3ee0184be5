#include "output/page/page.h"

#include <fmt/core.h>

#include "output/report.h"

// The assembler takes the bundles as they are; as C++ arrays they would take seconds to compile.
#define GAMUT_EMBED(symbol, file)                                                        \
  asm(".pushsection .rodata\n" #symbol ":\n.incbin \"" file "\"\n.byte 0\n.popsection"); \
  extern "C" __attribute__((visibility("hidden"))) const char(symbol)[]

GAMUT_EMBED(gamut_page_script, GAMUT_BUNDLES "/page.js");
GAMUT_EMBED(gamut_maps_script, GAMUT_BUNDLES "/maps.js");
GAMUT_EMBED(gamut_page_style, GAMUT_BUNDLES "/style.css");

namespace gamut::output {
namespace {

// In JSON a "<" can only be part of a string, where it could otherwise end the script element.
std::string safe_in_script(std::string_view json) {
  std::string safe;
  safe.reserve(json.size());
  for (const char character : json) {
    if (character == '<') {
      safe += "\\u003c";
    } else {
      safe += character;
    }
  }
  return safe;
}

}  // namespace

std::string page_html(std::string_view title, std::string_view data, bool with_maps) {
  return fmt::format(R"(<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="referrer" content="no-referrer">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:; connect-src 'self'">
<link rel="icon" href="data:,">
<title>{}</title>
<style>{}</style>
</head>
<body>
<noscript>This page needs JavaScript.</noscript>
<script id="data" type="application/json">{}</script>
<script>{}</script>
<script>{}</script>
</body>
</html>
)",
                     escaped(title), +gamut_page_style, safe_in_script(data),
                     with_maps ? gamut_maps_script : "", +gamut_page_script);
}

}  // namespace gamut::output
