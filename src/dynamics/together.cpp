#include "dynamics/together.h"

#include <algorithm>
#include <deque>
#include <mutex>

#include "base/error.h"
#include "dynamics/itinerary.h"
#include "dynamics/lanes.h"
#include "sim/lifecycle.h"

namespace gamut::dynamics {
namespace {

// A party stays in the first-level cache from its first stretch to its last. When only its lanes go to
// other threads, it must be large enough to be worth waking them for.
constexpr std::size_t kPartySize = 128;
constexpr std::size_t kSharedPartySize = 4096;

constexpr int kFinished = std::numeric_limits<int>::max();

struct Failure {
  const sim::Agent* agent;
  ModelError error;
};

// Takes one party of agents after another through an itinerary. Each thread has its own.
class Guide {
 public:
  Guide(const Itinerary& itinerary, SystemCache& cache) : itinerary_(itinerary), integration_(cache) {
    for (const model::Layout& layout : itinerary.frames)
      bases_.push_back(locals_.emplace_back(layout).base());
  }

  // When an agent fails, those before it still go to the end, as they would have.
  std::optional<Failure> lead(const sim::Frame& frame, std::span<const sim::Value> party,
                              double parties_to_come, Workers* workers) {
    frame_ = frame;
    bases_[0] = frame.locals;
    profile_ = frame.simulation->session().profile;
    agents_.clear();
    for (const sim::Value& item : party) {
      if (auto* agent = item.as<sim::Agent>(); !agent->is_dead()) agents_.push_back(agent);
    }
    positions_.assign(agents_.size(), 0);
    carried_.resize(agents_.size() * itinerary_.carried.size());

    for (const Itinerary::Stretch& stretch : itinerary_.stretches) {
      travel(stretch);
      if (!arrivals_.empty()) solve(stretch, parties_to_come, workers);
    }
    carried_.clear();
    return std::exchange(failure_, std::nullopt);
  }

 private:
  void fail_at_agent(std::size_t index, const ModelError& error) {
    failure_ = {agents_[index], error};
    agents_.resize(index);
  }

  void travel(const Itinerary::Stretch& stretch) {
    arrivals_.clear();
    arrival_indices_.clear();
    requests_.clear();
    sim::Frame frame = frame_;
    std::size_t index = 0;
    try {
      for (; index < agents_.size(); ++index) {
        int& position = positions_[index];
        if (position > stretch.end || (position == stretch.end && stretch.solve == nullptr)) continue;
        frame.self = agents_[index];
        if (position > 0) unpack(index);
        while (position < stretch.end)
          position = profile_ != nullptr ? take_timed(position, frame) : take(position, frame);
        if (stretch.solve == nullptr) continue;
        if (position == stretch.end) arrive(index, stretch, frame);
        pack(index);
      }
    } catch (const ModelError& error) {
      fail_at_agent(index, error);
    }
  }

  // Returns the position of the step to take next.
  [[gnu::always_inline]] int take(int position, sim::Frame& frame) {
    const Itinerary::Step& step = itinerary_.steps[position];
    frame.locals = bases_[step.frame];
    try {
      if (step.test != nullptr) return step.test->boolean(frame) ? position + 1 : step.target;
      if (step.command == nullptr) return jump(position, frame);
      const sim::Flow flow = step.command->run(frame);
      if (flow == sim::Flow::died || frame.self->is_dead()) return kFinished;
      return flow == sim::Flow::next ? position + 1 : step.target;
    } catch (ModelError& error) {
      if (!sim::Sequence::recover(frame, error, step.span)) throw;
      return step.after;
    }
  }

  int take_timed(int position, sim::Frame& frame) {
    const int number = itinerary_.steps[position].behaviour;
    if (number < 0) return take(position, frame);
    const auto& [code, what, span] = itinerary_.behaviours[number];
    sim::Profile::Entry& entry = profile_->entry(code->body, &frame.self->species());
    if (entry.what.empty()) entry = {frame.self->species().name, what, span, {}};
    const bool begins = position == 0 || itinerary_.steps[position - 1].behaviour != number;
    const sim::Profile::Timer timer(*profile_, entry, begins ? 1 : 0);
    return take(position, frame);
  }

  int jump(int position, sim::Frame frame) {
    std::byte* const caller = frame.locals;
    if (const auto found = itinerary_.arguments.find(position); found != itinerary_.arguments.end()) {
      for (const auto& [value, is_default, parameter] : found->second) {
        frame.locals = is_default ? bases_[parameter.frame] : caller;
        sim::store(bases_[parameter.frame] + parameter.offset, parameter.kind, *value, frame);
      }
    }
    return itinerary_.steps[position].target;
  }

  void pack(std::size_t index) {
    std::size_t slot = index * itinerary_.carried.size();
    for (const auto& [frame, offset, kind] : itinerary_.carried)
      carried_[slot++] = sim::load(bases_[frame] + offset, kind);
  }

  void unpack(std::size_t index) {
    std::size_t slot = index * itinerary_.carried.size();
    for (const auto& [frame, offset, kind] : itinerary_.carried)
      sim::store(bases_[frame] + offset, kind, carried_[slot++]);
  }

  void arrive(std::size_t index, const Itinerary::Stretch& stretch, sim::Frame& frame) {
    if (requests_.empty() || !stretch.solve->facets().is_same_for_all_agents()) {
      frame.locals = bases_[itinerary_.steps[stretch.end].frame];
      requests_.push_back(stretch.solve->request(frame));
    }
    arrivals_.push_back(frame.self);
    arrival_indices_.push_back(index);
    ++positions_[index];
  }

  void solve(const Itinerary::Stretch& stretch, double parties_to_come, Workers* workers) {
    sim::Profile::Entry* entry = nullptr;
    std::optional<sim::Profile::Timer> timer;
    if (profile_ != nullptr) {
      entry = &stretch.solve->entry_in(*profile_, arrivals_.front()->species());
      timer.emplace(*profile_, *entry, arrivals_.size());
    }
    const Lanes::Job job{*stretch.system, arrivals_, requests_, parties_to_come};
    lanes_.integrate(frame_, job, workers);

    std::optional<Tier> tier;  // of those that were solved on their own, unless lanes took some
    bool used_lanes = false;
    std::size_t arrival = 0;
    try {
      for (; arrival < arrivals_.size(); ++arrival) {
        if (lanes_.has_result(arrival)) {
          lanes_.deliver(arrival, frame_, job);
          used_lanes = true;
        } else {
          const Request& request = requests_[requests_.size() == 1 ? 0 : arrival];
          tier = stretch.solve->carry_out(request, frame_.as(*arrivals_[arrival]), integration_);
        }
      }
    } catch (ModelError& error) {
      fail_at_agent(arrival_indices_[arrival], stretch.solve->fault_from(error));
    }
    if (entry != nullptr && used_lanes) describe_lanes(*entry, stretch, workers);
    if (entry != nullptr && tier && entry->note.find("SIMD") == std::string::npos)
      describe_alone(*entry, stretch, *tier);
  }

  static void describe_lanes(sim::Profile::Entry& entry, const Itinerary::Stretch& stretch,
                             const Workers* workers) {
    entry.note = fmt::format("compiled, in {} SIMD lanes", stretch.system->program->lane_count());
    if (workers != nullptr && workers->count() > 1)
      entry.note += fmt::format(" on up to {} threads", workers->count());
  }

  void describe_alone(sim::Profile::Entry& entry, const Itinerary::Stretch& stretch, Tier tier) const {
    const char* reason = "there is too little work to compile for them";
    if (!ode::has_fixed_step(requests_.front().method)) reason = "the method chooses each agent's steps";
    if (stretch.system->groups.front()->is_recorded)
      reason = "the model reads the history x[] of its variables";
    entry.note =
        fmt::format("{}; not in lanes, line {}: {}", text_of(tier), stretch.solve->span.place().line, reason);
  }

  const Itinerary& itinerary_;
  std::deque<sim::Locals> locals_;
  std::vector<std::byte*> bases_;
  Lanes lanes_;
  Integration integration_;

  sim::Frame frame_;
  sim::Profile* profile_ = nullptr;
  std::vector<sim::Agent*> agents_;
  std::vector<int> positions_;
  std::vector<sim::Value> carried_;
  std::optional<Failure> failure_;

  // Those who wait at the solve.
  std::vector<sim::Agent*> arrivals_;
  std::vector<std::size_t> arrival_indices_;
  std::vector<Request> requests_;
};

// How the agents of one species go through one piece of code in one simulation.
class Plan {
 public:
  Plan(sim::Simulation& simulation, Workspace& workspace, const model::Species& species,
       const model::Stmt* ask)
      : compiler_(simulation.program(), sim::Compiler::For::one_thread),
        is_step_(ask == nullptr),
        itinerary_(plan_itinerary(compiler_, workspace, simulation.session().settings, species, ask)),
        workers_(simulation.session().settings.threads) {
    while (std::ssize(guides_) < workers_.count()) guides_.emplace_back(itinerary_, *workspace.cache);
  }

  bool is_usable() const { return itinerary_.has_solves() && !is_running_; }

  void run(const sim::Frame& frame, std::span<const sim::Value> agents) {
    const std::unique_ptr<bool, void (*)(bool*)> running(&(is_running_ = true),
                                                         [](bool* flag) { *flag = false; });
    const sim::Session& session = frame.simulation->session();
    if (workers_.count() > 1 && itinerary_.is_private && session.profile == nullptr &&
        agents.size() > kPartySize) {
      return run_on_threads(frame, agents);
    }
    const std::size_t size = workers_.count() > 1 ? kSharedPartySize : kPartySize;
    for (std::size_t first = 0; first < agents.size(); first += size) {
      session.poll();
      if (const auto failure = lead(guides_.front(), frame, agents, first, size, &workers_))
        raise(frame, *failure);
    }
  }

 private:
  [[noreturn]] void raise(const sim::Frame& frame, const Failure& failure) const {
    if (is_step_) sim::note_failure(frame.simulation->session(), *failure.agent);
    throw ModelError(failure.error);
  }

  static std::optional<Failure> lead(Guide& guide, const sim::Frame& frame,
                                     std::span<const sim::Value> agents, std::size_t first, std::size_t size,
                                     Workers* workers) {
    const auto party = agents.subspan(first, std::min(size, agents.size() - first));
    const double parties = static_cast<double>(agents.size()) / static_cast<double>(party.size());
    return guide.lead(frame, party, first == 0 ? parties : 1, workers);
  }

  void run_on_threads(const sim::Frame& frame, std::span<const sim::Value> agents) {
    std::mutex mutex;
    std::size_t first_to_fail = agents.size();
    std::optional<Failure> first_failure;
    workers_.share((agents.size() + kPartySize - 1) / kPartySize, [&](std::size_t party, int worker) {
      const auto failure = lead(guides_[worker], frame, agents, party * kPartySize, kPartySize, nullptr);
      if (!failure) return;
      const std::lock_guard lock(mutex);
      if (party < first_to_fail) first_failure = failure;
      first_to_fail = std::min(first_to_fail, party);
    });
    if (first_failure) raise(frame, *first_failure);
  }

  sim::Compiler compiler_;
  bool is_step_;
  Itinerary itinerary_;
  Workers workers_;
  std::deque<Guide> guides_;
  bool is_running_ = false;
};

using Plans = std::map<std::pair<std::shared_ptr<const model::Stmt*>, const model::Species*>, Plan>;

// Whether they are all different, and of one species and one simulation.
bool are_alike_and_distinct(const std::vector<sim::Value>& items, const sim::Agent& first) {
  if (&first.population().items()->values == &items) return true;
  std::vector<const sim::Agent*> agents;
  for (const sim::Value& item : items) {
    const auto* agent = item.as<sim::Agent>();
    if (agent == nullptr) return false;
    if (agent->is_dead()) continue;
    if (&agent->species() != &first.species() || &agent->simulation() != &first.simulation()) return false;
    agents.push_back(agent);
  }
  std::sort(agents.begin(), agents.end());
  return std::adjacent_find(agents.begin(), agents.end()) == agents.end();
}

}  // namespace

Together::Together(sim::Compiler& compiler, const model::Stmt* ask)
    : cache_(cache_of(compiler)), ask_(std::make_shared<const model::Stmt*>(ask)) {}

bool Together::run(sim::Frame& frame, const sim::Items& agents, const model::Species& wanted) const {
  sim::Simulation& simulation = *frame.simulation;
  const sim::Settings& settings = simulation.session().settings;
  // Inside `try`, the model could see how far the agents after a failing one have come.
  if (agents.size() < 2 || !settings.lanes || settings.check_accuracy || simulation.session().attempts > 0)
    return false;
  const auto* first = agents[0].as<sim::Agent>();
  if (first == nullptr || first->is_dead() || &first->simulation() != &simulation) return false;
  if (*ask_ != nullptr ? !first->is_a(wanted) : &first->species() != &wanted) return false;

  Workspace& workspace = Workspace::of(simulation, cache_);
  const model::Species& species = first->species();
  Plan& plan = simulation.extensions.get<Plans>()
                   .try_emplace({ask_, &species}, simulation, workspace, species, *ask_)
                   .first->second;
  if (!plan.is_usable() || !are_alike_and_distinct(agents.values(), *first)) return false;

  // The code may change a list that is not the population's own.
  const bool is_snapshot = &first->population().items()->values == &agents.values();
  const std::vector<sim::Value> copy = is_snapshot ? std::vector<sim::Value>() : agents.values();
  plan.run(frame, is_snapshot ? agents.values() : copy);
  return true;
}

}  // namespace gamut::dynamics
