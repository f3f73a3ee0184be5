#include "model/reference.h"

#include "cli/commands.h"
#include "cli/terminal.h"
#include "sim/library.h"

namespace gamut::cli {
namespace {

class ReferenceCommand final : public Command {
 public:
  ReferenceCommand() {
    name = "reference";
    help = "Print every built-in operator, statement and skill, as Markdown";
  }

  int run() override {
    Terminal().write(model::reference_page(experiment::standard_library().catalogue()));
    return kDone;
  }
};

}  // namespace

std::unique_ptr<Command> reference_command() { return std::make_unique<ReferenceCommand>(); }

}  // namespace gamut::cli
