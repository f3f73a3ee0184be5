// The commands, each in the file of its name.
#pragma once

#include "cli/command_line.h"

namespace gamut::cli {

std::unique_ptr<Command> run_command();
std::unique_ptr<Command> check_command();
std::unique_ptr<Command> test_command();
std::unique_ptr<Command> eval_command();
std::unique_ptr<Command> reference_command();
std::unique_ptr<Command> markov_command();
std::unique_ptr<Command> serve_command();
std::unique_ptr<Command> headless_command();
std::unique_ptr<Command> equations_command();

}  // namespace gamut::cli
