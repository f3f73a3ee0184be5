// Agents and their populations.
#pragma once

#include <memory>
#include <span>

#include "sim/containers.h"
#include "sim/extensions.h"
#include "sim/node.h"
#include "space/geometry.h"

namespace gamut::model {
struct Attribute;
}

namespace gamut::sim {

struct Habitat;
struct SpeciesCode;

// The agents of one species in one host. As a value it is the species.
class Population final : public Object {
 public:
  static constexpr Kind kKind = Kind::species;
  // With no host it is only a name for the species, and stays empty.
  Population(const SpeciesCode& code, Agent* host, Simulation* simulation);
  ~Population() override;

  std::string text(Style style) const override;
  bool equals(const Object& other) const override;
  std::size_t hash() const override;
  // The living agents in order of birth. Whoever holds the list has a snapshot: the population copies it
  // before a change.
  Ref<List> items() override;
  int length() override { return living_; }

  const SpeciesCode& code() const { return code_; }
  const model::Species& species() const { return species_; }
  Agent* host() const { return host_; }
  Simulation& simulation() const { return *simulation_; }
  // The agent of that index, which is its place in the list only until one dies. Null if there is none.
  Agent* with_index(int index);
  // Changes whenever an agent joins or leaves.
  std::uint64_t version() const { return version_; }

  // A new agent whose attributes are all zero or nil. It joins with `add`; see sim/lifecycle.h.
  Ref<Agent> make_agent();
  void add(Agent& agent);
  // Takes over a living world from the experiment of another run, whose Simulation must outlive it.
  void adopt(Agent& world);
  void number_from(int index) { next_index_ = index; }
  // Marks the agent dead and takes it out, running none of its code.
  void remove(Agent& agent);
  // Removes every agent and lets go of the host.
  void disband();

  bool is_founded = false;  // whether SpeciesCode::on_founded has run
  Extensions extensions;
  std::unique_ptr<Habitat> habitat;  // see sim/place.h

 private:
  const SpeciesCode& code_;
  const model::Species& species_;
  Agent* host_;
  Simulation* simulation_;
  Ref<List> agents_;  // may still hold some that died
  int living_ = 0;
  int last_to_die_ = 0;  // its index
  int next_index_ = 0;
  std::uint64_t version_ = 0;
};

// This header stands between the agent's attributes: the references lie before it, the plain data after.
// A dead agent stays in memory for as long as a value refers to it.
class Agent final : public Object {
 public:
  static constexpr Kind kKind = Kind::agent;

  std::string text(Style style) const override;
  double number() const override { return index_; }

  int index() const { return index_; }
  bool is_dead() const { return is_dead_; }
  Population& population() const { return *population_; }
  const model::Species& species() const { return population_->species(); }
  bool is_a(const model::Species& wanted) const { return &species() == &wanted || descends_from(wanted); }
  Agent* host() const { return population_->host(); }
  // For a world or an experiment, its own. Not for a dead agent.
  inline Simulation& simulation() const;

  std::string name() const;
  void rename(std::string name);

  // From model::Attribute::offset to an offset from the agent's own address.
  static constexpr std::intptr_t displacement(int offset);
  std::byte* slot(int offset) { return reinterpret_cast<std::byte*>(this) + displacement(offset); }
  // The storage of an attribute: a bool, int, double or Point, or else a Value.
  template <class T>
  T& at(int offset) {
    return *reinterpret_cast<T*>(slot(offset));
  }
  Population& population_of(const model::Species& nested);

  // Takes no memory until it is used.
  Extensions& extensions();
  const Extensions* extensions_if_any() const { return extensions_.get(); }
  // `x[]`, for a solver to add to.
  List& history(const model::Attribute& attribute);
  // Values that it was created with but has no attribute for, such as a shapefile's other columns.
  Map& undeclared();

  // Lets go of all that a dead agent refers to.
  void empty();

 private:
  friend class Population;
  friend class Simulation;
  friend void die(Frame& frame, Agent& agent);
  friend struct Frame;

  Agent(Population& population, int index);
  ~Agent() override;
  void dispose() override;
  bool descends_from(const model::Species& ancestor) const;

  bool is_dead_ = false;
  enum class Stage : std::uint8_t { made, member, dying } stage_ = Stage::made;
  int index_;

 public:
  std::uint32_t handle = 0;  // in its population's spatial index; it stands here to fill a gap

 private:
  Ref<Population> population_;
  Simulation* simulation_;
  std::unique_ptr<Extensions> extensions_;

 public:
  // Changed only through sim/place.h, which keeps the spatial index current.
  Point location = kNilPoint;  // nil until it is placed
  space::Geometry shape;       // none for a point agent
};

constexpr std::intptr_t Agent::displacement(int offset) {
  return offset < 0 ? offset : offset + static_cast<std::intptr_t>(sizeof(Agent));
}

inline Simulation& Agent::simulation() const { return *simulation_; }

Agent* world_of(const Simulation& simulation);

inline Frame Frame::as(Agent& agent) const {
  Frame frame = *this;
  frame.self = &agent;
  if (agent.simulation_ != simulation) [[unlikely]] {
    frame.simulation = agent.simulation_;
    frame.world = world_of(*agent.simulation_);
  }
  return frame;
}

// Reads or assigns an attribute of a living agent as the model's code would: through its function, bounds,
// `among` and `on_change`, as the agent's own species defines them.
Value read(const Frame& frame, Agent& agent, const model::Attribute& attribute);
void write(const Frame& frame, Agent& agent, const model::Attribute& attribute, Value value);
// The same without `on_change`, as for a first value.
void write_unnoticed(const Frame& frame, Agent& agent, const model::Attribute& attribute, Value value);

// Calls an action of a living agent by name, with arguments by name or by position.
Value call(const Frame& frame, Agent& agent, std::string_view action, const Map* arguments = nullptr);

}  // namespace gamut::sim
