#include "cli/commands.h"
#include "cli/terminal.h"

namespace gamut::cli {
namespace {

class CheckCommand final : public Command {
 public:
  CheckCommand() {
    name = "check";
    help = "Report the errors of models, without running them";
    options = {{"FILE", &paths_, "FILE", "GAML files"}};
  }

  int run() override {
    Terminal terminal;
    int status = kDone;
    for (const std::string& path : paths_) {
      if (!terminal.load(path)) status = kModelFault;
    }
    return status;
  }

 private:
  std::vector<std::string> paths_;
};

}  // namespace

std::unique_ptr<Command> check_command() { return std::make_unique<CheckCommand>(); }

}  // namespace gamut::cli
