#include "cli/command_line.h"

#include <cmath>

#include <CLI/CLI.hpp>
#include <fmt/core.h>

#include "base/diagnostics.h"

namespace gamut::cli {
namespace {

CLI::Validator finite_from(std::optional<double> least) {
  const auto fault = [least](const std::string& text) -> std::string {
    const double number = std::strtod(text.c_str(), nullptr);
    if (!std::isfinite(number)) return text + " is not a finite number";
    return least && number < *least ? fmt::format("{} is less than {}", text, *least) : "";
  };
  return {fault, ""};
}

template <class T>
void add_option(CLI::App& app, const Option& option, T& destination) {
  if constexpr (std::is_same_v<T, bool>) {
    app.add_flag(option.names, destination, option.help);
  } else {
    const bool is_positional = !option.names.starts_with('-');
    CLI::Option* const added = app.add_option(option.names, destination, option.help);
    added->type_name(option.value_name)->required(is_positional || option.is_required);
    if constexpr (std::is_same_v<T, std::vector<std::string>>) {
      added->allow_extra_args(is_positional);
    } else if constexpr (!std::is_same_v<T, std::string>) {
      added->check(finite_from(option.least));
    }
  }
}

int refuse(const std::string& fault, const std::string& command) {
  fmt::print(stderr, "gamut: error: {}\nRun 'gamut {}--help' for the usage.\n", fault,
             command.empty() ? "" : command + " ");
  return kWrongUsage;
}

}  // namespace

std::variant<Command*, int> parse_command_line(const std::vector<std::unique_ptr<Command>>& commands,
                                               int argc, char** argv) {
  const std::string asked = argc > 1 ? argv[1] : "";
  CLI::App app("Runs GAML models that mix agents with differential equations.", "gamut");
  app.set_version_flag("--version", "gamut " GAMUT_VERSION);
  app.require_subcommand(1);
  Command* chosen = nullptr;
  std::vector<std::string> names;
  for (const std::unique_ptr<Command>& command : commands) {
    names.push_back(command->name);
    CLI::App& own = *app.add_subcommand(command->name, command->help);
    if (command->name != asked) continue;
    chosen = command.get();
    for (const Option& option : command->options) {
      std::visit([&](auto* destination) { add_option(own, option, *destination); }, option.destination);
    }
  }
  if (argc == 1) {
    fmt::print(stderr, "{}", app.help());
    return kWrongUsage;
  }
  if (chosen == nullptr && !asked.empty() && !asked.starts_with('-')) {
    return refuse(fmt::format("unknown command '{}'{}", asked, did_you_mean(asked, names)), "");
  }
  const bool wants_help = argc == 3 && (argv[2] == std::string("--help") || argv[2] == std::string("-h"));
  if (chosen != nullptr && chosen->raw_arguments != nullptr && !wants_help) {
    chosen->raw_arguments->assign(argv + 2, argv + argc);
    return chosen;
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return error.get_exit_code() == 0 ? app.exit(error)
                                      : refuse(error.what(), chosen != nullptr ? asked : "");
  }
  if (chosen == nullptr) return refuse("the command must come first", "");
  return chosen;
}

}  // namespace gamut::cli
