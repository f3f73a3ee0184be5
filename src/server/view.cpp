#include "server/view.h"

#include <algorithm>

#include <nlohmann/json.hpp>

#include "server/queries.h"
#include "sim/cast.h"

namespace gamut::server {
namespace {

using sim::Kind;
using sim::Value;

constexpr std::size_t kMostLines = 200;
constexpr std::size_t kLongestLine = 2000;
// A click can come while later frames are on their way.
constexpr std::size_t kFramesRemembered = 3;

// As the page's field for it wants it.
std::string field_text(const Value& value) {
  if (value.is(Kind::color))
    return fmt::format("#{:02x}{:02x}{:02x}", value.color().red, value.color().green, value.color().blue);
  if (const auto* file = value.as<sim::File>()) return file->path();
  return sim::text_of(value);
}

}  // namespace

void Written::add(std::string_view text) {
  while (!text.empty()) {
    const std::string_view line = text.substr(0, text.find('\n'));
    if (!is_line_open_ || lines_.empty()) lines_.emplace_back();
    lines_.back() = output::abridged(lines_.back().append(line), kLongestLine);
    is_line_open_ = line.size() == text.size();
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    if (lines_.size() <= kMostLines) continue;
    lines_.pop_front();
    ++skipped_;
  }
}

void Written::take(Json& frame) {
  frame["written"] = std::exchange(lines_, {});
  frame["skipped"] = std::exchange(skipped_, 0);
}

View::View(experiment::Run& run)
    : run_(run), compiler_(run.model().program(), sim::Compiler::For::one_thread) {
  run.observe(*this);
}

void View::started(sim::Simulation& simulation) {
  watcher_.started(simulation);
  if (&simulation != &run_.root()) return;
  const output::Watcher::SideStream stream(watcher_, simulation);
  for (const experiment::DeclaredParameter& parameter : experiment::declared_parameters(run_.experiment())) {
    controls_.push_back(control_for(parameter));
  }
}

// The `parameter` statement's own facets come before those of the attribute.
View::Control View::control_for(const experiment::DeclaredParameter& parameter) {
  const model::Attribute& attribute = *parameter.attribute;
  const std::vector<sim::Agent*> owners = experiment::owners_of(run_, attribute);
  const auto facet = [&](std::string_view name, const std::optional<model::Formula>& otherwise) -> Value {
    const sim::Node* node =
        parameter.statement != nullptr ? compiler_.facet(parameter.statement->body[0], name) : nullptr;
    if (node != nullptr) return sim::Formula{node, parameter.statement->frame}(run_.root().frame());
    return otherwise && !owners.empty()
               ? compiler_.formula(*otherwise)(run_.root().frame().as(*owners.front()))
               : Value();
  };
  const Value category = facet("category", {});
  Control control{parameter,
                  category.is_nil() ? "" : sim::text_of(category),
                  facet("min", attribute.min),
                  facet("max", attribute.max),
                  facet("step", attribute.step),
                  {}};
  control.is_read_only = sim::to_bool(facet("read_only", {}));
  sim::Frame frame = run_.root().frame();
  for (const Value choice : sim::Items(facet("among", attribute.among)))
    control.among.push_back(field_text(sim::cast(frame, choice, attribute.type)));
  return control;
}

Json View::pack_controls() {
  Json all = Json::array();
  for (const Control& control : controls_) {
    const model::Attribute& attribute = *control.parameter.attribute;
    Json& json = all.emplace_back();
    json["name"] = attribute.name;
    json["label"] = control.parameter.label;
    json["category"] = control.category;
    json["type"] = attribute.type.text();
    json["value"] = field_text(experiment::current_value(run_, attribute));
    for (const auto& [name, bound] :
         {std::pair{"min", control.min}, {"max", control.max}, {"step", control.step}}) {
      if (bound.is_number()) json[name] = sim::to_float(bound);
    }
    json["among"] = control.among;
    json["readOnly"] = control.is_read_only;
  }
  return all;
}

std::vector<View::UserCommand> View::user_commands() {
  std::vector<UserCommand> commands;
  for (sim::Agent* agent : {&run_.root().world(), run_.root().current.get(), inspected_.get()}) {
    if (agent == nullptr || agent->is_dead()) continue;
    for (const model::Routine* member : agent->species().members) {
      if (member->keyword != "user_command") continue;
      commands.push_back(
          {agent == inspected_.get() ? agent->name() + ": " + member->name : member->name, member, agent});
    }
  }
  return commands;
}

void View::pack_outputs(Json& frame, output::Blobs& blobs) {
  Shown shown{recent_.empty() ? 0 : recent_.back().number + 1, {}};
  for (const char* list : {"monitors", "displays", "tables"}) frame[list] = Json::array();
  for (output::Watched& watched : watcher_.all()) {
    const std::string owner = watcher_.owner_label(watched);
    for (Json& monitor : output::pack(watched.monitors()))
      frame["monitors"].emplace_back(std::move(monitor))["owner"] = owner;
    for (const output::Table& table : watched.tables()) frame["tables"].push_back(output::pack(table));
    for (std::size_t index = 0; index < watched.display_count(); ++index) {
      frame["displays"].emplace_back(output::pack(watched.draw(index), blobs))["owner"] = owner;
      shown.agents.push_back(watched.display(index).agents);
    }
  }
  frame["number"] = shown.number;
  recent_.push_back(std::move(shown));
  if (recent_.size() > kFramesRemembered) recent_.pop_front();
}

std::string View::frame(bool is_playing, Written& written) {
  Json frame;
  output::Blobs blobs;
  pack_outputs(frame, blobs);
  frame["experiment"] = run_.experiment().name;
  frame["experiments"] = Json::array();
  for (const model::Species* experiment : run_.model().model().main().experiments) {
    const bool is_watchable = !experiment->is_virtual && experiment->experiment_type != "batch" &&
                              experiment->experiment_type != "test";
    if (is_watchable || experiment == &run_.experiment()) frame["experiments"].push_back(experiment->name);
  }
  frame["cycle"] = run_.cycle();
  frame["playing"] = is_playing;
  frame["parameters"] = pack_controls();
  frame["commands"] = Json::array();
  for (const UserCommand& command : user_commands()) frame["commands"].push_back(command.name);
  frame["inspected"] = inspected_ ? output::pack(output::describe_agent(watcher_, *inspected_)) : Json();
  written.take(frame);

  const std::set<std::string> known = std::exchange(blobs_sent_, {});
  frame["blobs"] = Json::array();
  for (const auto& [name, bytes] : blobs) {
    frame["blobs"].push_back(Json::array({name, known.contains(name) ? Json() : Json(bytes.size())}));
    blobs_sent_.insert(name);
  }
  const std::string json = output::json_text(frame);
  std::string message;
  for (int shift = 0; shift < 32; shift += 8) message += static_cast<char>(json.size() >> shift);
  message += json;
  for (const auto& [name, bytes] : blobs) {
    if (!known.contains(name)) message += bytes;
  }
  return message;
}

void View::touch() {
  for (output::Watched& watched : watcher_.all()) watched.touch();
}

GivenParameter View::set(const Command& command) {
  const GivenParameter given{command.text("name"), command.text("value"), true};
  const auto control = std::ranges::find(controls_, given.name,
                                         [](const Control& one) { return one.parameter.attribute->name; });
  if (control == controls_.end() || control->is_read_only)
    fail("'{}' is not a parameter that can be set", given.name);
  const model::Attribute& attribute = *control->parameter.attribute;
  if (given.value.empty() && !attribute.type.is(Kind::string)) fail("It needs a value.");
  const Value value = value_for(attribute, given);
  if (value.is_number() && control->min.is_number() && sim::compare(value, control->min) < 0)
    fail("It must be at least {}.", sim::text_of(control->min));
  if (value.is_number() && control->max.is_number() && sim::compare(value, control->max) > 0)
    fail("It must be at most {}.", sim::text_of(control->max));
  sim::Frame frame = run_.root().frame();
  for (sim::Agent* owner : experiment::owners_of(run_, attribute)) {
    sim::write(frame, *owner, *owner->species().attribute(attribute.name),
               sim::cast(frame, value, attribute.type));
  }
  if (control->parameter.statement != nullptr)
    run_.model().program().code (*control->parameter.statement)(frame);
  return given;
}

void View::inspect(const Command& command) {
  inspected_ = nullptr;
  if (!command.has("agent")) return;
  const std::size_t display = command.count("display");
  const std::size_t layer = command.count("layer");
  const std::size_t agent = command.count("agent");
  const auto shown = std::ranges::find(recent_, command.count("frame"), &Shown::number);
  if (shown == recent_.end() || display >= shown->agents.size() || layer >= shown->agents[display].size())
    return;
  const output::LayerAgents& agents = shown->agents[display][layer];
  if (agent < agents->size()) inspected_ = (*agents)[agent];
}

void View::happen(const Command& command) {
  std::size_t display = command.count("display");
  const sim::Point at{command.number("x"), command.number("y"), 0};
  for (output::Watched& watched : watcher_.all()) {
    if (display < watched.display_count()) return watched.happen(display, command.text("name"), at);
    display -= watched.display_count();
  }
  fail("there is no such display");
}

void View::run_user_command(const Command& command) {
  const std::vector<UserCommand> commands = user_commands();
  const auto found = std::ranges::find(commands, command.text("name"), &UserCommand::name);
  if (found == commands.end()) fail("there is no command '{}'", command.text("name"));
  run_.model().program().code (*found->routine)(run_.root().frame().as(*found->agent));
}

}  // namespace gamut::server
