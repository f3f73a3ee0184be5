// Runs examples/sir.gaml from C++ at three transmission rates, and prints the peak of each epidemic.
#include <iostream>

#include "experiment/run.h"

namespace {

class Warnings final : public gamut::experiment::Console {
 public:
  void write(std::string_view) override {}
  void report(const gamut::Diagnostic& diagnostic) override { std::cerr << gamut::render(diagnostic); }
};

}  // namespace

int main(int argc, char** argv) {
  Warnings console;
  gamut::Diagnostics diagnostics;
  const auto model = gamut::experiment::load_model(argc > 1 ? argv[1] : "sir.gaml", diagnostics);
  for (const gamut::Diagnostic& diagnostic : diagnostics.sorted()) console.report(diagnostic);
  if (!model) return 1;
  try {
    for (const double beta : {0.2, 0.3, 0.4}) {
      gamut::experiment::Run run(model, {}, console);
      run.set_parameter("beta", beta);
      run.start();
      while (!run.is_over()) run.step();
      std::cout << beta << ' ' << run.evaluate("peak").real() << '\n';
    }
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
