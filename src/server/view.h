// What the live page sees of a run, and what it can do to it besides playing it.
#pragma once

#include <deque>
#include <set>
#include <string>
#include <vector>

#include "experiment/parameters.h"
#include "output/watched.h"
#include "server/protocol.h"
#include "sim/compiler.h"

namespace gamut::server {

// What the model has written since the last frame. Only the latest lines are kept.
class Written {
 public:
  void add(std::string_view text);
  // Moves them into a frame.
  void take(Json& frame);

 private:
  std::deque<std::string> lines_;
  bool is_line_open_ = false;
  std::int64_t skipped_ = 0;
};

// Made before the run starts, and destroyed before the run is.
class View final : private experiment::Observer {
 public:
  explicit View(experiment::Run& run);

  // The bytes of a frame (web/src/live/connection.ts).
  std::string frame(bool is_playing, Written& written);
  // Shows a change that came from no cycle.
  void touch();

  // Sets a parameter in the running simulations, and returns it as a restart should be given it.
  GivenParameter set(const Command& command);
  void inspect(const Command& command);
  void happen(const Command& command);
  void run_user_command(const Command& command);

 private:
  struct Control {
    experiment::DeclaredParameter parameter;
    std::string category;
    sim::Value min;
    sim::Value max;
    sim::Value step;
    std::vector<std::string> among;
    bool is_read_only = false;
  };
  // The agents behind a frame's marks, by display and layer.
  struct Shown {
    int number = 0;
    std::vector<std::vector<output::LayerAgents>> agents;
  };
  struct UserCommand {
    std::string name;
    const model::Routine* routine;
    sim::Ref<sim::Agent> agent;
  };

  void started(sim::Simulation& simulation) override;
  void stepped(sim::Simulation& simulation) override { watcher_.stepped(simulation); }

  Control control_for(const experiment::DeclaredParameter& parameter);
  Json pack_controls();
  std::vector<UserCommand> user_commands();
  void pack_outputs(Json& frame, output::Blobs& blobs);

  experiment::Run& run_;
  sim::Compiler compiler_;
  output::Watcher watcher_;
  std::vector<Control> controls_;
  std::deque<Shown> recent_;
  std::set<std::string> blobs_sent_;  // with the last frame
  sim::Ref<sim::Agent> inspected_;
};

}  // namespace gamut::server
