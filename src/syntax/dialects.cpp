#include "syntax/dialects.h"

#include <map>
#include <span>

#include <fmt/core.h>

#include "syntax/building.h"
#include "syntax/old_spellings.h"
#include "syntax/old_statements.h"

namespace gamut::syntax {
namespace {

using Kind = Expr::Kind;
using Block = std::vector<Statement>;

// Calls `on_expr` and `on_block` for the parts of a statement.
template <class OnExpr, class OnBlock>
void for_each_part(Statement& statement, OnExpr on_expr, OnBlock on_block) {
  if (statement.subject) on_expr(*statement.subject);
  for (Parameter& parameter : statement.parameters) {
    if (parameter.default_value) on_expr(*parameter.default_value);
  }
  for (Facet& facet : statement.facets) {
    on_expr(facet.value);
    if (facet.block) on_block(*facet.block);
  }
  if (statement.body) on_block(*statement.body);
  if (statement.otherwise) on_block(*statement.otherwise);
}

const OldWord* find_old(std::span<const OldWord> table, std::string_view word) {
  const auto found = std::ranges::find(table, word, &OldWord::old);
  return found == table.end() ? nullptr : &*found;
}

// The names that a file declares, and how often it mentions each.
struct Names {
  Declared declared;
  std::map<std::string, int, std::less<>> mentions;
  bool has_grid = false;

  void note(Expr& expr) {
    if (expr.kind == Kind::name) ++mentions[expr.text];
    for (Expr& operand : expr.operands) {
      if (expr.kind == Kind::binary && operand.kind == Kind::argument) declared.names.insert(operand.text);
      note(operand);
    }
  }

  void note(Block& block) {
    for (Statement& statement : block) {
      const bool declares = is_one_of(statement.keyword, {"var", "action", "species", "grid", "loop"});
      if (declares && statement.subject) declared.names.insert(statement.subject->text);
      if (statement.keyword == "action") declared.actions[statement.subject->text] = statement.parameters;
      if (const Facet* const returns = statement.facet("returns")) declared.names.insert(returns->value.text);
      for (const Parameter& parameter : statement.parameters) declared.names.insert(parameter.name);
      has_grid = has_grid || statement.keyword == "grid";
      for_each_part(statement, [this](Expr& expr) { note(expr); }, [this](Block& inner) { note(inner); });
    }
  }
};

class Moderniser {
 public:
  Moderniser(Names names, bool has_imports, Diagnostics& diagnostics)
      : names_(std::move(names)), has_imports_(has_imports), diagnostics_(diagnostics) {}

  void rewrite(Block& block) {
    for (Statement& statement : block) {
      if (statement.keyword == "save") end_saved_line(statement);
      rewrite_words(statement);
      rewrite_shape(statement);
      rebuild_old_statements(statement, names_.declared, diagnostics_);
      for_each_part(
          statement, [this](Expr& expr) { rewrite(expr); }, [this](Block& inner) { rewrite(inner); });
    }
  }

  void rewrite(Expr& expr, bool is_member = false) {
    for (Expr& operand : expr.operands)
      rewrite(operand, expr.kind == Kind::member && &operand == &expr.operands.back());
    if (expr.kind == Kind::binary) action_as_operator(expr);
    if (names_.declared.names.contains(expr.text)) return;
    if (expr.kind == Kind::call || expr.kind == Kind::binary)
      rename(kOldOperators, expr.text, expr.text_span);
    if (expr.kind == Kind::name) old_variable(expr, is_member);
    if (expr.kind == Kind::call) old_call(expr);
  }

  // GAMA 1.6 had `entities { species }`, `environment width: height: { grids }` and a bare `output`.
  void rewrite_sections(Block& sections) {
    for (Statement& section : std::exchange(sections, {})) {
      if (section.keyword == "output") {
        warn(section.span, "'output' outside an experiment", "it inside one");
        sections.push_back(
            make_statement("experiment", section.span, make(Kind::name, "default", section.span)));
        sections.back().body.emplace().push_back(std::move(section));
      } else if (section.keyword == "entities" || section.keyword == "environment") {
        Block inner = std::exchange(section.body, Block()).value_or(Block());
        if (section.keyword == "entities") {
          warn(section.span, "'entities { ... }'", "the species without it");
        } else {
          sections.push_back(environment_as_global(std::move(section)));
        }
        std::ranges::move(inner, std::back_inserter(sections));
      } else {
        sections.push_back(std::move(section));
      }
    }
    merge_globals(sections);
  }

 private:
  void warn(Span span, std::string_view old, std::string_view today) {
    warn_of_old(diagnostics_, span, old, today);
  }

  void warn_of_facet(const Statement& statement, const Facet& facet, std::string_view today) {
    warn(facet.name_span, fmt::format("'{}:' on '{}'", facet.name, statement.keyword), today);
  }

  void drop_facet(Statement& statement, std::string_view name) {
    if (const std::optional<Facet> facet = take_facet(statement, name)) {
      diagnostics_.warn_once(
          facet->name_span,
          fmt::format("'{}:' on '{}' is no longer part of GAML and has no effect", name, statement.keyword));
    }
  }

  bool rename(std::span<const OldWord> table, std::string& word, Span span) {
    const OldWord* const found = find_old(table, word);
    if (found == nullptr) return false;
    warn(span, fmt::format("'{}'", found->old), fmt::format("'{}'", found->today));
    word = found->today;
    return true;
  }

  void old_variable(Expr& name, bool is_member) {
    // An imported file may declare it; only a grid has it built in.
    if (name.text == "neighbours" && (names_.has_grid || !has_imports_)) {
      warn(name.span, "'neighbours'", "'neighbors'");
      name.text = "neighbors";
    } else if (!is_member && is_one_of(name.text, {"machine_time", "workspace_path"})) {
      warn(name.span, fmt::format("'{}'", name.text), fmt::format("'gama.{}'", name.text));
      name = make(Kind::member, "", name.span, make(Kind::name, "gama", name.span), name);
    } else if (!is_member && name.text == "user_location") {
      warn(name.span, "'user_location'", "'#user_location'");
      name.kind = Kind::unit;
    }
  }

  void old_call(Expr& call) {
    std::vector<Expr>& operands = call.operands;
    const Span span = call.text_span;
    if (call.text == "rnd_float" && operands.size() == 1) {
      warn(span, "'rnd_float(n)'", "'rnd(float(n))'");
      call.text = "rnd";
      operands[0] = make(Kind::call, "float", span, std::move(operands[0]));
    }
    const bool is_generator = (call.text == "generate_watts_strogatz" && operands.size() == 6) ||
                              (call.text == "generate_complete_graph" && operands.size() == 4);
    if (is_generator && operands.back().kind == Kind::boolean) {
      warn(span, fmt::format("'{}' with its species first", call.text), "them last, after 'directed'");
      operands.back().text = "false";
      std::ranges::rotate(operands, operands.begin() + 2);
    }
  }

  // `self goto [target::home]` is `self.goto(target: home)`.
  void action_as_operator(Expr& expr) {
    const bool is_action = names_.declared.actions.contains(expr.text) ||
                           is_one_of(expr.text, {"goto", "follow", "wander", "move"});
    Expr& arguments = expr.operands[1];
    if (!is_action || arguments.kind != Kind::list || !std::ranges::all_of(arguments.operands, is_named_pair))
      return;
    if (!expr.operands[0].is_name("self") && !expr.operands[0].is_name("myself") &&
        !expr.operands[0].is_name("world"))
      return;
    warn(expr.text_span, "'agent action [name::value]'", "'agent.action(name: value)'");
    Expr call = make(Kind::call, expr.text, expr.text_span);
    for (Expr& pair : arguments.operands) {
      call.operands.push_back(
          make(Kind::argument, pair.operands[0].text, pair.operands[0].span, std::move(pair.operands[1])));
    }
    arguments = std::move(call);
    expr.kind = Kind::member;
    expr.text.clear();
  }

  void rewrite_words(Statement& statement) {
    rename(kOldStatements, statement.keyword, statement.span);
    if (const OldWord* const synonym = find_old(kStatementSynonyms, statement.keyword))
      statement.keyword = synonym->today;
    for (const OldFacet& row : kOldFacets) {
      Facet* const facet = row.statement == statement.keyword ? find_facet(statement, row.old) : nullptr;
      if (facet == nullptr) continue;
      if (row.today.empty() || statement.facet(row.today) != nullptr) {
        drop_facet(statement, row.old);
      } else {
        warn_of_facet(statement, *facet, fmt::format("'{}:'", row.today));
        facet->name = row.today;
      }
    }
    for (const OldFacet& row : kOldSubjects) {
      // The subject of an old image layer was only its label.
      if (row.statement != statement.keyword || (statement.subject && row.statement != "image")) continue;
      if (std::optional<Facet> facet = take_facet(statement, row.old)) {
        warn_of_facet(statement, *facet, fmt::format("its value right after '{}'", row.statement));
        statement.subject = std::move(facet->value);
      }
    }
  }

  void rewrite_shape(Statement& statement) {
    const std::string& keyword = statement.keyword;
    if (is_one_of(keyword, {"display", "monitor", "inspect", "browse"})) refresh_every(statement);
    if (keyword == "display") move_display_facets(statement);
    if (keyword == "chart") chart_fonts(statement);
    if (keyword == "save") save(statement);
    if (keyword == "solve") integrated_lists(statement);
    if (keyword == "var") filled_container(statement);
    if (keyword == "experiment") memorizing(statement);
    if (!statement.subject) return;
    if (keyword == "light" && statement.subject->kind == Kind::integer)
      statement.subject->kind = Kind::string;
    if (keyword == "datalist" && statement.facet("value") == nullptr) {
      add_facet(statement, "value", statement.span, *std::exchange(statement.subject, std::nullopt));
    }
    if (keyword == "method" && rename(kOldBatchMethods, statement.subject->text, statement.subject->span)) {
      for (const std::string_view goal : {"maximize", "minimize", "aggregation"}) drop_facet(statement, goal);
    }
  }

  void memorizing(Statement& experiment) {
    Facet* const type = find_facet(experiment, "type");
    if (type == nullptr || !is_one_of(type->value.text, {"memorize", "record"})) return;
    warn(type->name_span, fmt::format("'type: {}'", type->value.text), "'record: true'");
    type->name = "record";
    type->value = make_true(type->value.span);
  }

  void refresh_every(Statement& statement) {
    Facet* const facet = find_facet(statement, "refresh_every");
    if (facet == nullptr) return;
    if (statement.facet("refresh") != nullptr) return drop_facet(statement, "refresh_every");
    warn(facet->name_span, "'refresh_every: n'", "'refresh: every(n)'");
    facet->name = "refresh";
    facet->value = make(Kind::call, "every", facet->name_span, std::move(facet->value));
  }

  void move_display_facets(Statement& display) {
    Block added;
    for (const MovedFacet& row : kMovedDisplayFacets) {
      std::optional<Facet> facet = take_facet(display, row.old);
      if (!facet) continue;
      const Span span = facet->name_span;
      warn_of_facet(display, *facet,
                    fmt::format("'{} #{} {}:' inside it", row.statement, row.subject, row.today));
      auto target = std::ranges::find_if(added, [&](const Statement& other) {
        return other.keyword == row.statement && other.subject->text == row.subject;
      });
      if (target == added.end()) {
        target =
            added.insert(target, make_statement(row.statement, span, make(Kind::unit, row.subject, span)));
      }
      if (row.today == "locked") facet->value = make(Kind::unary, "not", span, std::move(facet->value));
      if (target->facet(row.today) == nullptr) add_facet(*target, row.today, span, std::move(facet->value));
    }
    if (std::optional<Facet> angle = take_facet(display, "rotate")) {
      warn_of_facet(display, *angle, "'rotation' inside it");
      added.push_back(make_statement("rotation", angle->name_span, std::move(angle->value)));
    }
    if (display.body) display.body->insert(display.body->begin(), added.begin(), added.end());
  }

  // A font was given as a name, a size and a style, in three facets.
  void chart_fonts(Statement& chart) {
    for (const std::string font : {"tick_font", "label_font", "legend_font", "title_font"}) {
      std::optional<Facet> size = take_facet(chart, font + "_size");
      std::optional<Facet> style = take_facet(chart, font + "_style");
      if (!size && !style) continue;
      const Span span = size ? size->name_span : style->name_span;
      warn(span, fmt::format("'{0}_size:' or '{0}_style:'", font),
           fmt::format("'{}: font(name, size, style)'", font));
      const std::optional<Facet> name = take_facet(chart, font);
      if (name && name->value.kind == Kind::call && name->value.text == "font") {
        chart.facets.push_back(*name);
        continue;
      }
      const bool is_styled = style && is_one_of(style->value.text, {"bold", "italic"});
      add_facet(chart, font, span,
                make(Kind::call, "font", span, name ? name->value : make(Kind::string, "Helvetica", span),
                     size ? size->value : make(Kind::integer, "12", span),
                     make(Kind::unit, is_styled ? style->value.text : "plain", span)));
    }
  }

  // While `save` had `type:`, it ended text with a new line; since then it does not.
  static void end_saved_line(Statement& save) {
    const Facet* const type = save.facet("type");
    if (type == nullptr || !is_one_of(type->value.text, {"text", "txt"}) || !save.subject) return;
    const Span span = type->name_span;
    Expr text = make(Kind::call, "string", span, *std::move(save.subject));
    save.subject = make(Kind::binary, "+", span, std::move(text), make(Kind::string, "\n", span));
  }

  void save(Statement& statement) {
    Facet* const format = find_facet(statement, "format");
    if (format != nullptr && format->value.kind == Kind::name &&
        !names_.declared.names.contains(format->value.text) &&
        is_one_of(format->value.text,
                  {"csv", "text", "txt", "json", "shp", "asc", "geotiff", "image", "png"})) {
      format->value.kind = Kind::string;
    }
    Facet* const with = find_facet(statement, "with");
    if (with == nullptr) return;
    warn_of_facet(statement, *with, "'attributes: [\"NAME\"::value]'");
    with->name = "attributes";
    // The pairs were the other way round: attribute::"NAME".
    for (Expr& pair : with->value.operands) {
      if (is_named_pair(pair) && pair.operands[1].kind == Kind::string)
        std::swap(pair.operands[0], pair.operands[1]);
    }
  }

  // GAMA has not filled these lists since 1.8, so a model that reads one would get a wrong answer.
  void integrated_lists(Statement& solve) {
    for (const std::string_view name : {"integrated_times", "integrated_values"}) {
      const Facet* const facet = solve.facet(name);
      if (facet == nullptr) continue;
      constexpr int kDeclarationAndFacet = 2;
      if (names_.mentions[facet->value.text] <= kDeclarationAndFacet) {
        drop_facet(solve, name);
        continue;
      }
      diagnostics_.error(
          facet->name_span,
          fmt::format("'{}:' no longer fills a list; read {} in place of '{}'", name,
                      name == "integrated_times" ? "t[]" : "x[], for each variable x,", facet->value.text));
      take_facet(solve, name);
    }
  }

  void filled_container(Statement& variable) {
    const bool is_container = variable.type && is_one_of(variable.type->text, {"list", "matrix"});
    if (!is_container || variable.facet("size") == nullptr || variable.facet("init") != nullptr) return;
    Facet size = *take_facet(variable, "size");
    const std::optional<Facet> fill = take_facet(variable, "fill_with");
    const Span span = size.name_span;
    const std::string maker = variable.type->text + "_with";
    warn(span, "'size:' with 'fill_with:'", fmt::format("'<- {}(size, value)'", maker));
    add_facet(variable, "init", span,
              make(Kind::call, maker, span, std::move(size.value),
                   fill ? fill->value : make(Kind::name, "nil", span)));
  }

  Statement environment_as_global(Statement section) {
    const Span span = section.span;
    warn(span, "'environment'", "'geometry shape <- envelope(...)' in 'global', and the grids outside it");
    section.keyword = "global";
    std::optional<Facet> bounds = take_facet(section, "bounds");
    const std::optional<Facet> width = take_facet(section, "width");
    const std::optional<Facet> height = take_facet(section, "height");
    if (!bounds && !width && !height) return section;
    const Expr usual = make(Kind::integer, "100", span);
    Expr extent =
        bounds ? std::move(bounds->value)
               : make(Kind::point, "", span, width ? width->value : usual, height ? height->value : usual);
    Statement shape = make_statement("var", span, make(Kind::name, "shape", span));
    shape.type = make(Kind::name, "geometry", span);
    add_facet(shape, "init", span, make(Kind::call, "envelope", span, std::move(extent)));
    section.body->push_back(std::move(shape));
    return section;
  }

  static void merge_globals(Block& sections) {
    std::optional<std::size_t> first;
    for (Statement& section : std::exchange(sections, {})) {
      if (section.keyword != "global" || !first) {
        if (section.keyword == "global") first = sections.size();
        sections.push_back(std::move(section));
        continue;
      }
      Statement& global = sections[*first];
      if (!global.body) global.body.emplace();
      std::ranges::move(section.facets, std::back_inserter(global.facets));
      if (section.body) std::ranges::move(*section.body, std::back_inserter(*global.body));
    }
  }

  Names names_;
  bool has_imports_;
  Diagnostics& diagnostics_;
};

template <class Tree>
Moderniser moderniser_for(Tree& tree, bool has_imports, Diagnostics& diagnostics) {
  Names names;
  names.note(tree);
  return {std::move(names), has_imports, diagnostics};
}

}  // namespace

void modernise(File& file, Diagnostics& diagnostics) {
  Moderniser moderniser = moderniser_for(file.sections, !file.imports.empty(), diagnostics);
  moderniser.rewrite_sections(file.sections);
  moderniser.rewrite(file.sections);
}

// A fragment uses names that are declared elsewhere, as a file with imports does.
void modernise(std::vector<Statement>& statements, Diagnostics& diagnostics) {
  moderniser_for(statements, true, diagnostics).rewrite(statements);
}

void modernise(Expr& expr, Diagnostics& diagnostics) {
  moderniser_for(expr, true, diagnostics).rewrite(expr);
}

}  // namespace gamut::syntax
