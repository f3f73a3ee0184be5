// Commands and their options. This keeps CLI11, which is slow to compile, to one file.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace gamut::cli {

enum ExitStatus { kDone = 0, kModelFault = 1, kWrongUsage = 2, kInterrupted = 130 };

struct Option {
  using Destination =
      std::variant<bool*, int*, std::int64_t*, double*, std::string*, std::optional<int>*,
                   std::optional<std::int64_t>*, std::optional<double>*, std::vector<std::string>*>;

  std::string names;  // "-e,--experiment", or "MODEL" for a positional argument, which is required
  Destination destination;
  std::string value_name;  // as the help shows it
  std::string help;
  std::optional<double> least = std::nullopt;
  bool is_required = false;
};

class Command {
 public:
  virtual ~Command() = default;

  // Filled in by the constructor; the options point into the command.
  std::string name;
  std::string help;
  std::vector<Option> options;
  // If set, the command reads its arguments itself, and gets them here.
  std::vector<std::string>* raw_arguments = nullptr;

  // Returns the exit status. A ModelError or a UsageError may leave it.
  virtual int run() = 0;
};

// Fills in the options of the command that was asked for, and returns it; or else an exit status, after
// printing the help, the version or the fault.
std::variant<Command*, int> parse_command_line(const std::vector<std::unique_ptr<Command>>& commands,
                                               int argc, char** argv);

}  // namespace gamut::cli
