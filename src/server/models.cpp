#include "server/models.h"

#include <nlohmann/json.hpp>

#include "base/error.h"
#include "experiment/parameters.h"
#include "model/check.h"
#include "syntax/parser.h"

namespace gamut::server {
namespace {

Json named(const std::string& name, const model::Type& type) {
  Json json;
  json["name"] = name;
  json["type"] = type.text();
  return json;
}

Json describe_species(const model::Species& species, bool with_variables, bool with_actions) {
  Json json;
  json["name"] = species.name;
  if (with_variables) {
    json["variables"] = Json::array();
    for (const model::Attribute* attribute : species.attributes)
      json["variables"].push_back(named(attribute->name, attribute->type));
  }
  if (!with_actions) return json;
  json["actions"] = Json::array();
  for (const model::Action* action : species.actions) {
    Json& entry = json["actions"].emplace_back(named(action->name, action->result));
    entry["parameters"] = Json::array();
    for (const model::Parameter& parameter : action->parameters)
      entry["parameters"].push_back(named(parameter.name, parameter.type));
  }
  return json;
}

Json describe_experiment(const model::Species& experiment) {
  Json json;
  json["name"] = experiment.name;
  json["parameters"] = Json::array();
  for (const experiment::DeclaredParameter& parameter : experiment::declared_parameters(experiment)) {
    json["parameters"].emplace_back(
        named(parameter.attribute->name, parameter.attribute->type))["description"] = parameter.label;
  }
  return json;
}

bool begins_with_word(std::string_view text, std::string_view word) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
  return text.starts_with(word) &&
         (text.size() == word.size() || std::isspace(static_cast<unsigned char>(text[word.size()])) != 0);
}

void check_code(const std::string& written, bool syntax_only, Diagnostics& diagnostics) {
  if (written.find_first_not_of(" \t\r\n") == std::string::npos) return;
  // Clients leave the ';' off a single statement.
  const bool lacks_end = begins_with_word(written, "let") && !are_statements(written);
  const std::string text = lacks_end ? written + ";" : written;
  const Source source("expression", text);
  const auto empty = experiment::empty_model();
  const model::Species& world = *empty->model().main().world;
  if (syntax_only && are_statements(text)) {
    syntax::parse_statements(source, diagnostics);
  } else if (syntax_only) {
    syntax::parse_expression(source, diagnostics);
  } else if (are_statements(text)) {
    model::check_routine(empty->model(), world, source, diagnostics);
  } else {
    model::check_formula(empty->model(), world, source, {}, diagnostics);
  }
}

}  // namespace

bool are_statements(const std::string& text) {
  const std::size_t last = text.find_last_not_of(" \t\r\n");
  if (last == std::string::npos || (text[last] != ';' && text[last] != '}')) return false;
  Diagnostics as_expression;
  syntax::parse_expression(Source("expression", text), as_expression);
  return as_expression.has_errors();
}

CompiledModel compile_file(const std::string& path) {
  // An error quotes its source line, which must not be a way to read other files.
  if (!path.ends_with(".gaml") && !path.ends_with(".experiment")) fail("'{}' is not a gaml file", path);
  std::unique_ptr<Source> source = syntax::read_source(path);
  Diagnostics diagnostics;
  std::shared_ptr<const experiment::LoadedModel> model =
      experiment::load_model(std::move(source), diagnostics);
  if (!model) throw Uncompilable(diagnostics.sorted());
  return {std::move(model), diagnostics.sorted()};
}

void describe(const Command& command) {
  const std::string path = command.text("model");
  const bool with_variables = command.flag("speciesVariables", true);
  const bool with_actions = command.flag("speciesActions", true);
  const CompiledModel compiled = compile_file(path);
  const model::Module& module = compiled.model->model().main();
  Json json;
  json["path"] = path;
  json["name"] = module.name;
  if (command.flag("speciesNames", true) || with_variables || with_actions) {
    json["species"].push_back(describe_species(*module.world, with_variables, with_actions));
    for (const auto& [name, species] : module.species) {
      const bool is_listed = species != module.world && species->role != model::Species::Role::experiment &&
                             !species->is_built_in;
      if (is_listed) json["species"].push_back(describe_species(*species, with_variables, with_actions));
    }
  }
  if (command.flag("experiments", true)) {
    json["experiments"] = Json::array();
    for (const model::Species* experiment : module.experiments)
      json["experiments"].push_back(describe_experiment(*experiment));
  }
  command.succeed(output::json_text(json));
}

void validate(const Command& command) {
  const std::string text = command.text("expr");
  const bool syntax_only = command.flag("syntax", false);
  const bool is_species =
      begins_with_word(text, "species") || begins_with_word(text, "grid") || begins_with_word(text, "global");
  Diagnostics diagnostics;
  if (is_species || begins_with_word(text, "model") || text.starts_with("/*")) {
    auto source = std::make_unique<Source>("model", is_species ? "model validated " + text : text);
    if (syntax_only) {
      syntax::parse_file(*source, diagnostics);
    } else {
      experiment::load_model(std::move(source), diagnostics);
    }
  } else {
    check_code(text, syntax_only, diagnostics);
  }
  if (diagnostics.has_errors()) throw Uncompilable(diagnostics.sorted());
  command.succeed(json_string(text));
}

}  // namespace gamut::server
