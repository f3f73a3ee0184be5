#include <algorithm>
#include <charconv>
#include <filesystem>

#include "cli/commands.h"
#include "cli/terminal.h"
#include "experiment/markov_chain.h"

namespace gamut::cli {
namespace {

std::vector<double> numbers_in(const std::string& list) {
  std::vector<double> numbers;
  for (std::size_t start = 0; start <= list.size();) {
    const std::size_t end = std::min(list.find(',', start), list.size());
    std::string_view item = std::string_view(list).substr(start, end - start);
    while (item.starts_with(' ')) item.remove_prefix(1);
    while (item.ends_with(' ')) item.remove_suffix(1);
    const auto [stop, fault] = std::from_chars(item.begin(), item.end(), numbers.emplace_back());
    if (fault != std::errc() || stop != item.end()) {
      throw experiment::UsageError(fmt::format(
          "--initial takes numbers with commas between, such as 990,10,0; '{}' is no number", item));
    }
    start = end + 1;
  }
  return numbers;
}

markov::Engine engine_named(const std::string& name) {
  if (name == "agents") return markov::Engine::agents;
  if (name == "counts") return markov::Engine::counts;
  throw experiment::UsageError(fmt::format("--engine is 'agents' or 'counts', not '{}'", name));
}

class MarkovCommand final : public Command {
 public:
  MarkovCommand() {
    name = "markov";
    help = "Solve dx/dt = R x with agents that jump by exp(T0 R)";
    options = {
        {"RATES", &path_, "FILE",
         "A CSV file: the compartments' names, then row j, column i the rate from i to j"},
        {"--initial", &initial_, "N1,N2,...", "Agents in each compartment at the start", std::nullopt, true},
        {"--step", &chain_options_.step, "T0", "Time between jumps", std::nullopt, true},
        {"--until", &chain_options_.until, "TMAX", "Time to stop at", std::nullopt, true},
        {"--runs", &chain_options_.runs, "N", "Runs to make (default: 100)", 1},
        {"--seed", &chain_options_.seed, "S", "Seed of the draws (default: drawn at random)"},
        {"--engine", &engine_, "NAME",
         "'agents' draws for each agent, 'counts' for each compartment (default)"},
        {"--agents", &chain_options_.agents, "M",
         "Share M agents out in proportion to --initial, and scale back", 1},
        {"--threads", &chain_options_.threads, "N", "Threads to use (default: all cores)", 1},
        {"--out", &out_, "DIR", "Folder for the results (default: results/RATES)"},
        {"--no-output", &no_output_, "", "Print the table, and write no files"},
    };
  }

  int run() override {
    chain_options_.initial = numbers_in(initial_);
    chain_options_.engine = engine_named(engine_);
    chain_options_.interrupt = &interrupt_flag();
    const experiment::MarkovChain chain =
        experiment::run_markov_chain(experiment::read_rates(path_), chain_options_);
    warn_of_empty_shares(chain);
    terminal_.write(experiment::csv_of(chain));
    if (no_output_) return kDone;
    const std::string title = std::filesystem::path(path_).stem();
    const std::string folder = out_.empty() ? "results/" + title : out_;
    experiment::write_results(chain, title, folder);
    terminal_.note("the report is in " + folder + "/report.html");
    return kDone;
  }

 private:
  void warn_of_empty_shares(const experiment::MarkovChain& chain) {
    for (std::size_t i = 0; i < chain.initial_agents.size(); ++i) {
      if (chain.initial_agents[i] > 0 || chain.options.initial[i] == 0) continue;
      terminal_.report({Severity::warning,
                        {},
                        fmt::format("the share of '{}' is too small to get an agent; raise --agents",
                                    chain.rates.names[i])});
    }
  }

  Terminal terminal_;
  std::string path_;
  std::string initial_;
  std::string engine_ = "counts";
  experiment::MarkovOptions chain_options_;
  std::string out_;
  bool no_output_ = false;
};

}  // namespace

std::unique_ptr<Command> markov_command() { return std::make_unique<MarkovCommand>(); }

}  // namespace gamut::cli
