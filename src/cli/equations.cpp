#include "experiment/equations.h"

#include "cli/commands.h"
#include "cli/terminal.h"
#include "experiment/recording.h"

namespace gamut::cli {
namespace {

class EquationsCommand final : public Command {
 public:
  EquationsCommand() {
    name = "equations";
    help = "Print each system's variables, parameters, flows and conserved totals";
    options = {
        {"MODEL", &path_, "FILE", "The GAML file"},
        {"--out", &out_, "DIR", "Also write equations.html there, typeset and with diagrams"},
    };
  }

  int run() override {
    const std::shared_ptr<const experiment::LoadedModel> model = terminal_.load(path_);
    if (!model) return kModelFault;
    terminal_.write(experiment::equations_text(*model));
    if (out_.empty()) return kDone;
    const std::string page = out_ + "/equations.html";
    output::write_report(page, {.title = experiment::model_stem(path_),
                                .subtitle = path_,
                                .sections = experiment::equations_sections(*model)});
    terminal_.note("the report is in " + page);
    return kDone;
  }

 private:
  Terminal terminal_;
  std::string path_;
  std::string out_;
};

}  // namespace

std::unique_ptr<Command> equations_command() { return std::make_unique<EquationsCommand>(); }

}  // namespace gamut::cli
