// The operators, statements, skills and file types of GAML.
#pragma once

namespace gamut::sim {
class Library;
}

namespace gamut::library {

void add_all(sim::Library& library);

}  // namespace gamut::library
