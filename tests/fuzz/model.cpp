// Any bytes, taken for a model file, must give a compiled model or diagnostics.
#include <cstdint>

#include "base/decoding.h"
#include "base/error.h"
#include "experiment/loaded_model.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace gamut;
  Diagnostics diagnostics;
  try {
    std::string text = decode_text({reinterpret_cast<const char*>(data), size});
    const bool is_loaded = experiment::load_model(std::make_unique<Source>("fuzzed.gaml", std::move(text)),
                                                  diagnostics) != nullptr;
    if (is_loaded == diagnostics.has_errors()) __builtin_trap();
  } catch (const ModelError& error) {
    diagnostics.add(error.diagnostic());
  }
  for (const Diagnostic& diagnostic : diagnostics.sorted()) render(diagnostic);
  return 0;
}
