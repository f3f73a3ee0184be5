#include "syntax/old_statements.h"

#include <fmt/core.h>

#include "syntax/building.h"

namespace gamut::syntax {
namespace {

using Kind = Expr::Kind;

void wrap_in(Statement& inner, std::string_view keyword, std::optional<Expr> subject = std::nullopt) {
  Statement outer = make_statement(keyword, inner.span, std::move(subject));
  outer.body.emplace().push_back(std::move(inner));
  inner = std::move(outer);
}

class Rebuilder {
 public:
  Rebuilder(const Declared& declared, Diagnostics& diagnostics)
      : declared_(declared), diagnostics_(diagnostics) {}

  // False if the statement is to be left out.
  bool rebuild(Statement& statement, std::string_view parent) {
    const std::string keyword = statement.keyword;
    if (parent == "display" && is_one_of(keyword, {"text", "quadtree"})) {
      diagnostics_.warn_once(
          statement.span, fmt::format("the layer '{}' is no longer part of GAML and is not drawn", keyword));
      return false;
    }
    if (keyword == "save" && !statement.subject && statement.facet("species") == nullptr &&
        statement.facet("item") == nullptr) {
      diagnostics_.warning(statement.span, "this 'save' has no data, and does nothing");
      return false;
    }
    if (parent == "output") output_file(statement);
    if (parent == "experiment" && is_one_of(keyword, {"save", "save_batch"})) batch_save(statement);
    if (keyword == "solve") solve(statement, parent);
    if (keyword == "do") message_action(statement);
    if (keyword == "assert") comparing_assert(statement);
    if (keyword == "event") event(statement);
    if (keyword == "draw") named_figure(statement);
    if (keyword == "overlay" && statement.subject) {
      warn(statement.subject->span, "a name on 'overlay'", "it without one");
      statement.subject.reset();
    }
    return true;
  }

 private:
  void warn(Span span, std::string_view old, std::string_view today) {
    warn_of_old(diagnostics_, span, old, today);
  }

  // A monitor's values are saved at each refresh, as these were.
  void output_file(Statement& file) {
    Facet* const data = find_facet(file, "data");
    if (data == nullptr || !is_one_of(file.keyword, {"output_file", "file", "var"})) return;
    warn(file.span, "a file among the outputs", "'save' in a reflex; here it is saved as a monitor");
    data->name = "value";
    if (std::optional<Facet> name = take_facet(file, "name")) file.subject = std::move(name->value);
    for (const std::string_view layout : {"type", "header", "footer", "rewrite"}) take_facet(file, layout);
    file.keyword = "monitor";
    file.type.reset();
  }

  void batch_save(Statement& save) {
    warn(save.span, "'save' directly in an experiment", "'reflex { ask simulations { save ... } }'");
    save.keyword = "save";
    const Span span = save.span;
    if (save.subject && save.subject->kind != Kind::list)
      save.subject = make(Kind::list, "", span, *std::move(save.subject));
    // Its `rewrite:` chose between one name for the file and a new name at each launch.
    take_facet(save, "rewrite");
    add_facet(save, "rewrite", span, make(Kind::boolean, "false", span));
    if (save.facet("type") == nullptr && save.facet("format") == nullptr)
      add_facet(save, "format", span, make(Kind::string, "csv", span));
    wrap_in(save, "ask", make(Kind::name, "simulations", span));
    wrap_in(save, "reflex");
  }

  void solve(Statement& solve, std::string_view parent) {
    const auto becomes_facet = [&](const Statement& inner) {
      const Facet* const value = inner.keyword == "var" ? inner.facet("init") : nullptr;
      if (value == nullptr || !is_one_of(inner.subject->text, {"t0", "tf", "cycle_length"})) return false;
      warn(inner.span, "a variable in the block of 'solve'", "a facet of that name");
      add_facet(solve, inner.subject->text, inner.span, value->value);
      return true;
    };
    if (solve.body) std::erase_if(*solve.body, becomes_facet);
    if (!is_one_of(parent, {"species", "grid", "global"})) return;
    warn(solve.span, "'solve' directly in a species", "it in a reflex");
    wrap_in(solve, "reflex");
  }

  void message_action(Statement& statement) {
    Expr& call = *statement.subject;
    if (call.kind != Kind::call || call.operands.size() != 1 || declared_.actions.contains(call.text)) return;
    Expr& argument = call.operands[0];
    const bool is_named = argument.kind == Kind::argument;
    if (is_named && argument.text != "message") return;
    if (call.text == "tell" && is_named) {
      warn(argument.text_span, "'message:' on 'tell'", "'msg:'");
      argument.text = "msg";
    } else if (is_one_of(call.text, {"write", "error"})) {
      warn(statement.span, fmt::format("'do {} message: x'", call.text), fmt::format("'{} x'", call.text));
      statement = make_statement(call.text, statement.span, is_named ? argument.operands[0] : argument);
    }
  }

  void comparing_assert(Statement& statement) {
    if (!statement.subject) return;
    for (const std::string_view name : {"equals", "is_not", "raises"}) {
      std::optional<Facet> facet = take_facet(statement, name);
      if (!facet) continue;
      const bool raises = name == "raises";
      const std::string test_of_fault = facet->value.text == "warning" ? "is_warning" : "is_error";
      const std::string today = raises ? test_of_fault : name == "equals" ? "=" : "!=";
      warn(facet->name_span, fmt::format("'{}:' on 'assert'", name), fmt::format("'{}'", today));
      Expr test = make(raises ? Kind::call : Kind::binary, today, facet->name_span, *statement.subject);
      if (!raises) test = make(Kind::binary, today, facet->name_span, *statement.subject, facet->value);
      statement.subject = std::move(test);
    }
  }

  // The action of an event was handed the mouse's place, and the agents there.
  void event(Statement& event) {
    if (event.subject && event.subject->kind == Kind::list && event.subject->operands.size() == 1) {
      warn(event.subject->span, "'event [name]'", "'event #name'");
      event.subject = Expr(event.subject->operands[0]);
    }
    Facet* const facet = find_facet(event, "action");
    if (facet == nullptr || facet->value.kind != Kind::name) return;
    const auto action = declared_.actions.find(facet->value.text);
    if (action == declared_.actions.end() || action->second.empty()) return;
    const Span span = facet->value.span;
    warn(span, "an event's action with arguments", "one that reads '#user_location'");
    facet->value.kind = Kind::call;
    for (const Parameter& parameter : action->second) {
      const Expr place = make(Kind::unit, "user_location", span);
      facet->value.operands.push_back(
          parameter.type.is_name("point") ? place : make(Kind::call, "agents_overlapping", span, place));
    }
  }

  // `draw circle size: 2` drew a figure of that width.
  void named_figure(Statement& draw) {
    Facet* const shape = find_facet(draw, "shape");
    Expr* const figure = draw.subject ? &*draw.subject : shape != nullptr ? &shape->value : nullptr;
    if (figure == nullptr || figure->kind != Kind::name || declared_.names.contains(figure->text) ||
        !is_one_of(figure->text, {"circle", "square", "triangle", "geometry"})) {
      return;
    }
    const Span span = figure->span;
    warn(span, "a figure's bare name after 'draw'", "'circle(radius)', 'square(side)' or 'shape'");
    if (figure->text == "geometry") {
      figure->text = "shape";
      return;
    }
    const std::optional<Facet> size = take_facet(draw, "size");
    Expr extent = size ? size->value : make(Kind::integer, "1", span);
    if (figure->text == "circle")
      extent = make(Kind::binary, "/", span, extent, make(Kind::integer, "2", span));
    *figure = make(Kind::call, figure->text, span, std::move(extent));
  }

  const Declared& declared_;
  Diagnostics& diagnostics_;
};

}  // namespace

void warn_of_old(Diagnostics& diagnostics, Span span, std::string_view old, std::string_view today) {
  diagnostics.warn_once(span, fmt::format("{} is an old spelling; write {}", old, today));
}

void rebuild_old_statements(Statement& parent, const Declared& declared, Diagnostics& diagnostics) {
  Rebuilder rebuilder(declared, diagnostics);
  for (std::optional<std::vector<Statement>>* block : {&parent.body, &parent.otherwise}) {
    if (!*block) continue;
    for (Statement& statement : std::exchange(**block, {})) {
      if (rebuilder.rebuild(statement, parent.keyword)) (*block)->push_back(std::move(statement));
    }
  }
}

}  // namespace gamut::syntax
