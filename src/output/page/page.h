// The page that web/ holds, as it is embedded in the program.
#pragma once

#include <string>
#include <string_view>

namespace gamut::output {

// A whole HTML file around `data`, which is JSON (PageData in web/src/data.ts). The code that draws
// maps is half of the page, and is left out where there are none.
std::string page_html(std::string_view title, std::string_view data, bool with_maps);

}  // namespace gamut::output
