#include "library/library.h"

#include "library/topics.h"

namespace gamut::library {

// Where two overloads fit equally well, the one declared first is taken.
void add_all(sim::Library& library) {
  add_arithmetic(library);
  add_agents(library);
  add_world(library);
  add_experiments(library);
  add_console(library);
  add_fsm(library);
}

}  // namespace gamut::library
