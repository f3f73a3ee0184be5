// The manual's reference page, written from the catalogue.
#pragma once

#include <string>

#include "model/catalogue.h"

namespace gamut::model {

// Markdown. What has no line of documentation is reached only through syntax, and is left out.
std::string reference_page(const Catalogue& catalogue);

}  // namespace gamut::model
