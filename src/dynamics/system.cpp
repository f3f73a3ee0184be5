#include "dynamics/system.h"

#include <algorithm>
#include <bit>

#include "base/error.h"

namespace gamut::dynamics {
namespace {

constexpr int kDeepestNesting = 64;  // a list may contain itself

bool is_alone(const sim::Agent& agent) { return agent.population().length() == 1; }

}  // namespace

void System::assemble(const sim::Frame& frame, std::string_view equation) {
  frame_ = frame;
  const EquationCode* own = group_codes_.empty() ? nullptr : group_codes_.front();
  if (own == nullptr || &own->species != &frame.self->species() || own->equation.name != equation ||
      own->may_name_itself) {
    own = cache_.equation(frame.self->species(), equation, is_alone(*frame.self));
    if (own == nullptr) fail("{} has no equation named '{}'", frame.self->name(), equation);
    can_stand_ = false;
  }
  const bool could_stand = std::exchange(can_stand_, false);
  listed_.swap(listed_before_);
  list_agents(*own);
  if (!could_stand || listed_ != listed_before_) enrol(*own);
  can_stand_ = !has_distant_variables_ && std::ranges::none_of(group_codes_, &EquationCode::may_name_itself);
}

void System::list_agents(const EquationCode& own) {
  listed_.assign(1, {frame_.self, &own.species, frame_.simulation});
  if (own.simultaneously == nullptr) return;
  const sim::Locals locals(own.equation.frame);
  sim::Frame inside = locals.in(frame_);
  try {
    list_agents_in(own.simultaneously->value(inside), 0);
  } catch (ModelError& error) {
    error.place_at(own.equation.simultaneously->span);
    throw;
  }
}

void System::list_agents_in(const sim::Value& value, int depth) {
  if (auto* agent = value.as<sim::Agent>()) {
    if (!agent->is_dead()) listed_.push_back({agent, &agent->species(), &agent->simulation()});
    return;
  }
  if (value.is_nil()) return;
  if (!value.is(sim::Kind::species) && !value.is(sim::Kind::list)) {
    fail("'simultaneously:' takes species, agents and lists of them, not {}",
         sim::text_of(value, sim::Style::nested));
  }
  if (depth == kDeepestNesting) fail("the lists in 'simultaneously:' are nested too deeply");
  const sim::Items items(value);
  for (const sim::Value& item : items.values()) list_agents_in(item, depth + 1);
}

void System::enrol(const EquationCode& own) {
  members_.clear();
  group_codes_.clear();
  buckets_.assign(std::bit_ceil(2 * listed_.size()), -1);
  is_in_group_order_ = true;
  is_in_one_simulation_ = true;
  const model::Species* species = &own.species;
  const EquationCode* code = &own;
  for (const Listed& listed : listed_) {
    if (std::exchange(species, listed.species) != listed.species)
      code = cache_.equation(*species, own.equation.name, is_alone(*listed.agent));
    if (code != nullptr) add_member(*listed.agent, *code);
  }
  lay_out();
  if (code_ == nullptr || code_->groups != group_codes_) {
    code_ = &cache_.system(group_codes_, frame_.simulation->session().settings);
  }
}

void System::add_member(sim::Agent& agent, const EquationCode& code) {
  const std::size_t bucket = bucket_of(agent);
  if (buckets_[bucket] >= 0) return;
  const auto group = std::find(group_codes_.begin(), group_codes_.end(), &code) - group_codes_.begin();
  if (group == std::ssize(group_codes_)) {
    group_codes_.push_back(&code);
    if (group == std::ssize(groups_)) groups_.emplace_back();
    groups_[group].code = &code;
    groups_[group].members.clear();
  }
  is_in_group_order_ = is_in_group_order_ && group + 1 == std::ssize(group_codes_);
  is_in_one_simulation_ = is_in_one_simulation_ && &agent.simulation() == frame_.simulation;
  buckets_[bucket] = static_cast<int>(members_.size());
  members_.push_back({&agent, static_cast<int>(group), static_cast<int>(groups_[group].members.size())});
  groups_[group].members.push_back(&agent);
}

// The bucket that holds the agent, or the empty one where it would go.
std::size_t System::bucket_of(const sim::Agent& agent) const {
  constexpr std::uint64_t kScatter = 0x9E37'79B9'7F4A'7C15;
  const std::size_t mask = buckets_.size() - 1;
  std::size_t bucket = (reinterpret_cast<std::uintptr_t>(&agent) * kScatter >> 32) & mask;
  while (buckets_[bucket] >= 0 && members_[buckets_[bucket]].agent != &agent) bucket = (bucket + 1) & mask;
  return bucket;
}

const System::Member* System::find(const sim::Agent& agent) const {
  const int index = buckets_[bucket_of(agent)];
  return index < 0 ? nullptr : &members_[index];
}

void System::lay_out() {
  std::size_t size = 0;
  for (std::size_t index = 0; index < group_codes_.size(); ++index) {
    groups_[index].first_place = static_cast<int>(size);
    size += groups_[index].members.size() * groups_[index].code->states.size();
  }
  places_.resize(size);
  times_.clear();
  for (const Member& member : members_) {
    const EquationCode& code = *groups_[member.group].code;
    for (int number = 0; number < std::ssize(code.states); ++number) {
      places_[place_of(member, number)] = slot_for(member, code.states[number]);
    }
    for (const Variable& time : code.times) times_.push_back(slot_for(member, time));
  }
  has_distant_variables_ =
      std::any_of(group_codes_.begin(), group_codes_.end(), [](const EquationCode* code) {
        const auto is_distant = [](const Variable& variable) {
          return variable.owner != nullptr && !variable.is_global();
        };
        return std::any_of(code->states.begin(), code->states.end(), is_distant) ||
               std::any_of(code->times.begin(), code->times.end(), is_distant);
      });
}

System::Slot System::slot_for(const Member& member, const Variable& variable) const {
  if (variable.owner == nullptr) return {member.agent, &variable};
  const sim::Locals locals(groups_[member.group].code->equation.frame);
  sim::Frame frame = locals.in(frame_.as(*member.agent));
  sim::Agent* owner = variable.owner->agent(frame);
  if (owner == nullptr || owner->is_dead()) {
    fail_at(variable.target->span, "there is no living agent here whose '{}' could change",
            variable.attribute->name);
  }
  return {owner, &variable};
}

int System::place_of(const Member& member, int variable) const {
  const Group& group = groups_[member.group];
  return group.first_place + variable * static_cast<int>(group.members.size()) + member.row;
}

const EquationCode* System::equation_of(const sim::Agent& agent) const {
  const Member* member = find(agent);
  return member == nullptr ? nullptr : groups_[member->group].code;
}

int System::place_of(const sim::Agent& agent, const model::Attribute* identity) const {
  const Member* member = find(agent);
  const int variable = member == nullptr ? -1 : groups_[member->group].code->own_state(identity);
  return variable < 0 ? -1 : place_of(*member, variable);
}

std::string System::name_at(std::size_t place) const {
  return fmt::format("'{}' of {}", places_[place].variable->attribute->name, places_[place].owner->name());
}

std::string System::short_name_at(std::size_t place) const {
  const std::string& name = places_[place].variable->attribute->name;
  return members_.size() == 1 ? name : places_[place].owner->name() + "." + name;
}

const SystemCode& System::code_for_flows() const {
  return cache_.system(group_codes_, frame_.simulation->session().settings, Purpose::flows);
}

bool System::meets(const sim::Node& condition, double time, const double* state) const {
  write(time, state);
  sim::Frame frame = frame_;
  return condition.boolean(frame);
}

void System::read(double* state) const {
  for (const Slot& slot : places_) *state++ = slot.variable->read(frame_, *slot.owner);
}

double System::value_of(const Member& member, const Variable& variable) const {
  if (member.agent->is_dead()) return 0;
  const sim::Locals locals(groups_[member.group].code->equation.frame);
  sim::Frame frame = locals.in(frame_.as(*member.agent));
  try {
    return variable.value->real(frame);
  } catch (ModelError& error) {
    error.place_at(variable.line->span);
    throw;
  }
}

void System::write(double time, const double* state) const {
  for (const Slot& slot : times_) slot.variable->write(frame_, *slot.owner, time);
  for (const Slot& slot : places_) slot.variable->write(frame_, *slot.owner, *state++);
  for (const Member& member : members_) {
    for (const Variable& assignment : groups_[member.group].code->assignments) {
      assignment.write(frame_, *slot_for(member, assignment).owner, value_of(member, assignment));
    }
  }
}

void System::evaluate(double time, const double* state, double* slopes) {
  write(time, state);
  for (const Member& member : members_) {
    const std::vector<Variable>& states = groups_[member.group].code->states;
    for (int number = 0; number < std::ssize(states); ++number) {
      slopes[place_of(member, number)] = value_of(member, states[number]);
    }
  }
}

bool System::is_recorded() const {
  return std::any_of(group_codes_.begin(), group_codes_.end(),
                     [](const EquationCode* code) { return code->is_recorded; });
}

template <class Add>
void System::for_each_recorded(double time, const double* state, Add add) const {
  for (const Slot& slot : times_) {
    if (!slot.variable->is_recorded) continue;
    // Agents that share a time variable cross the same interval one after another; it is kept once.
    auto& history = slot.owner->history(*slot.variable->attribute).values;
    if (slot.variable->owner == nullptr || history.empty() || history.back().real() < time)
      add(history, time);
  }
  for (std::size_t place = 0; place < places_.size(); ++place) {
    const auto& [owner, variable] = places_[place];
    if (variable->is_recorded) add(owner->history(*variable->attribute).values, state[place]);
  }
  bool are_assigned = false;
  for (const Member& member : members_) {
    for (const Variable& assignment : groups_[member.group].code->assignments) {
      if (!assignment.is_recorded) continue;
      if (!std::exchange(are_assigned, true)) write(time, state);
      sim::Agent& owner = *slot_for(member, assignment).owner;
      add(owner.history(*assignment.attribute).values, assignment.read(frame_, owner));
    }
  }
}

void System::record_start(double time, const double* state) const {
  for_each_recorded(time, state, [](std::vector<sim::Value>& history, double number) {
    if (history.empty()) history.emplace_back(number);
  });
}

void System::record(double time, const double* state, bool replaces_last) const {
  for_each_recorded(time, state, [replaces_last](std::vector<sim::Value>& history, double number) {
    if (replaces_last && !history.empty()) history.pop_back();
    history.emplace_back(number);
  });
}

}  // namespace gamut::dynamics
