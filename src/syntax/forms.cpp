#include "syntax/forms.h"

#include <fmt/core.h>

#include "syntax/building.h"
#include "syntax/keywords.h"

namespace gamut::syntax {
namespace {

using Kind = Expr::Kind;

bool is_word(const Expr& expr) { return expr.kind == Kind::name || expr.kind == Kind::string; }

// Old models write names and types as strings.
Expr as_name(Expr expr) {
  if (expr.kind == Kind::string) expr.kind = Kind::name;
  return expr;
}

void rename_facet(Statement& statement, std::string_view from, std::string_view to) {
  if (Facet* const facet = find_facet(statement, from)) facet->name = to;
}

void take_subject_from(Statement& statement, std::string_view facet_name) {
  if (statement.subject) return;
  if (std::optional<Facet> facet = take_facet(statement, facet_name))
    statement.subject = std::move(facet->value);
}

// The indices of `c[i]` or `c[i, j]`, which are taken out of it, as one value.
Expr take_position(Expr& indexed) {
  if (indexed.operands.size() == 2) return std::move(indexed.operands[1]);
  Expr position = make(Kind::list, "", indexed.text_span);
  std::move(indexed.operands.begin() + 1, indexed.operands.end(), std::back_inserter(position.operands));
  return position;
}

// Moves `type:`, `of:` and `index:` into the statement's type.
void gather_type(Statement& statement) {
  if (std::optional<Facet> type = take_facet(statement, "type"))
    statement.type = as_name(std::move(type->value));
  std::optional<Facet> item = take_facet(statement, "of");
  std::optional<Facet> key = take_facet(statement, "index");
  if (!item && !key) return;
  if (!statement.type) statement.type = make(Kind::name, "list", statement.span);
  Expr& type = *statement.type;
  const bool has_keys = is_one_of(type.text, {"map", "pair", "graph"});
  type.kind = Kind::type;
  type.operands.resize(has_keys ? 2 : 1, make(Kind::name, "unknown", type.span));
  if (item) type.operands.back() = as_name(std::move(item->value));
  if (key && has_keys) type.operands.front() = as_name(std::move(key->value));
}

class Former {
 public:
  Former(Statement& statement, Context context, Diagnostics& diagnostics)
      : statement_(statement), context_(context), diagnostics_(diagnostics) {}

  bool run() {
    name_subject();
    const std::string& keyword = statement_.keyword;
    if (is_one_of(keyword, {"var", "let", "const"})) return variable();
    if (keyword == "action") return action();
    if (keyword == "do" || keyword == "invoke") return call();
    if (keyword == "set") return set();
    if (is_one_of(keyword, {"species", "grid", "equation"}) && context_ != Context::display)
      return require_name();
    if (keyword == "experiment") return statement_.subject || error("this experiment needs a name");
    if (keyword == "parameter") body_as_on_change();
    if (keyword == "create" && statement_.subject) arguments_as_with();
    if (keyword == "user_command" && !statement_.subject) name_after_action();
    if (keyword == "transition" && statement_.subject) {
      const Span span = statement_.subject->span;
      add_facet(statement_, "to", span, *std::exchange(statement_.subject, std::nullopt));
    }
    return true;
  }

 private:
  bool error(std::string message) {
    diagnostics_.error(statement_.span, std::move(message));
    return false;
  }

  void name_subject() {
    const Keyword* const keyword = find_keyword(statement_.keyword);
    if (keyword == nullptr) return;
    take_subject_from(statement_, keyword->subject_facet);
    if (is_one_of(keyword->word, {"let", "set", "loop"})) take_subject_from(statement_, "var");
    if (is_one_of(keyword->word, {"species", "grid"})) take_subject_from(statement_, "species");
  }

  bool require_name() {
    if (!statement_.subject || !is_word(*statement_.subject)) {
      return error(fmt::format("expected a name after '{}'", statement_.keyword));
    }
    statement_.subject->kind = Kind::name;
    return true;
  }

  void body_as_on_change() {
    if (!statement_.body) return;
    add_facet(statement_, "on_change", statement_.span, make(Kind::invalid, "", statement_.span));
    statement_.facets.back().block = std::exchange(statement_.body, std::nullopt);
  }

  // `create town(size: 3)` is `create town with: (size: 3)`.
  void arguments_as_with() {
    Expr& subject = *statement_.subject;
    Expr& call = subject.kind == Kind::member ? subject.operands[1] : subject;
    const auto is_named = [](const Expr& operand) {
      return operand.kind == Kind::argument || is_named_pair(operand);
    };
    if (call.kind != Kind::call || call.operands.empty() || !std::ranges::all_of(call.operands, is_named))
      return;
    Expr with = make(Kind::list, "", call.span);
    with.operands = std::exchange(call.operands, {});
    call.kind = Kind::name;
    call.span = call.text_span;
    add_facet(statement_, "with", call.span, std::move(with));
  }

  void name_after_action() {
    const Facet* const action = statement_.facet("action");
    if (action != nullptr && is_word(action->value))
      statement_.subject = make(Kind::string, action->value.text, action->value.span);
  }

  bool variable() {
    if (!require_name()) return false;
    const bool has_value = statement_.facet("init") != nullptr || statement_.facet("function") != nullptr ||
                           statement_.facet("update") != nullptr;
    if (statement_.type && !has_value && (statement_.body || statement_.facet("virtual") != nullptr)) {
      statement_.keyword = "action";
      return action();
    }
    const bool is_constant = statement_.keyword == "const";
    const bool is_attribute = context_ == Context::species && statement_.keyword == "var";
    rename_facet(statement_, "value", is_attribute ? "update" : "init");
    if (is_constant) add_facet(statement_, "const", statement_.span, make_true(statement_.span));
    statement_.keyword = "var";
    statement_.span = statement_.subject->span;
    gather_type(statement_);
    body_as_on_change();
    return true;
  }

  // Takes the `arg` statements out of the body.
  std::vector<Statement> take_args() {
    std::vector<Statement> args;
    if (!statement_.body) return args;
    std::vector<Statement> others;
    for (Statement& inner : *statement_.body) {
      if (inner.keyword != "arg") {
        others.push_back(std::move(inner));
      } else if (Former(inner, Context::code, diagnostics_).require_name()) {
        args.push_back(std::move(inner));
      }
    }
    statement_.body = std::move(others);
    return args;
  }

  bool action() {
    if (!require_name()) return false;
    statement_.span = statement_.subject->span;
    gather_type(statement_);
    for (Statement& arg : take_args()) {
      gather_type(arg);
      Parameter parameter{.type = arg.type.value_or(make(Kind::name, "unknown", arg.span)),
                          .name = arg.subject->text,
                          .span = arg.subject->span,
                          .default_value = std::nullopt};
      const Facet* const optional = arg.facet("optional");
      if (optional == nullptr || optional->value.text != "false") {
        parameter.default_value = make(Kind::name, "nil", arg.span);
      }
      for (const std::string_view name : {"default", "init", "value"}) {
        if (const Facet* const given = arg.facet(name)) parameter.default_value = given->value;
      }
      statement_.parameters.push_back(std::move(parameter));
    }
    return true;
  }

  bool add_arguments_of_with(Expr& call, Expr& with) {
    if (with.kind != Kind::list || !std::ranges::all_of(with.operands, is_named_pair)) {
      return error("'with:' takes named arguments, as in (name: value, other: value)");
    }
    for (Expr& pair : with.operands) {
      const Expr& name = pair.operands[0];
      call.operands.push_back(make(Kind::argument, name.text, name.span, std::move(pair.operands[1])));
    }
    return true;
  }

  bool call() {
    if (!statement_.subject) return error(fmt::format("expected an action after '{}'", statement_.keyword));
    Expr& call =
        statement_.subject->kind == Kind::member ? statement_.subject->operands[1] : *statement_.subject;
    if (!is_word(call) && call.kind != Kind::call)
      return error("expected the name of an action and its arguments");
    call.kind = Kind::call;
    for (Facet& facet : std::exchange(statement_.facets, {})) {
      if (facet.name == "returns") {
        statement_.facets.push_back(std::move(facet));
      } else if (facet.block) {
        return error("a block cannot be the argument of an action");
      } else if (facet.name != "with") {
        call.operands.push_back(make(Kind::argument, facet.name, facet.name_span, std::move(facet.value)));
      } else if (!add_arguments_of_with(call, facet.value)) {
        return false;
      }
    }
    for (Statement& arg : take_args()) {
      if (arg.facets.empty()) return error(fmt::format("the argument '{}' has no value", arg.subject->text));
      rename_facet(arg, "init", "value");
      Facet* const value = find_facet(arg, "value");
      if (value != nullptr) {
        call.operands.push_back(
            make(Kind::argument, arg.subject->text, arg.subject->span, std::move(value->value)));
      }
    }
    const bool has_statements = statement_.body && !statement_.body->empty();
    statement_.body.reset();
    return !has_statements || error("the block of a 'do' can hold only 'arg' statements");
  }

  bool set() {
    rename_facet(statement_, "init", "value");
    if (!statement_.subject || statement_.facet("value") == nullptr)
      return error("expected 'set name <- value'");
    statement_.subject = as_name(*std::move(statement_.subject));
    return true;
  }

  Statement& statement_;
  Context context_;
  Diagnostics& diagnostics_;
};

}  // namespace

void form_assignment(Statement& statement, Expr target, std::string_view sign, Expr value) {
  const Span span = statement.span;
  const bool is_indexed = target.kind == Kind::index;
  const bool is_whole = is_indexed && target.operands.size() == 1;
  if ((sign == "<-" && !is_whole) || sign == "=") {
    statement.keyword = "set";
    statement.subject = std::move(target);
    return add_facet(statement, "value", span, std::move(value));
  }
  const bool removes = sign[0] == '>';
  statement.keyword = removes ? "remove" : sign == "<-" ? "put" : "add";
  const bool inserts = sign == "+<-" && is_indexed && !is_whole;
  if (inserts) add_facet(statement, "at", span, take_position(target));
  Expr container = is_whole || inserts ? std::move(target.operands[0]) : std::move(target);
  add_facet(statement, removes ? "from" : sign == "<-" ? "in" : "to", span, std::move(container));
  if (removes && is_whole) {
    add_facet(statement, "index", span, std::move(value));
  } else {
    statement.subject = std::move(value);
  }
  if (sign == "<<+" || sign == ">>-" || (is_whole && sign.ends_with("<-"))) {
    add_facet(statement, "all", span, make_true(span));
  }
}

bool bring_to_form(Statement& statement, Context context, Diagnostics& diagnostics) {
  return Former(statement, context, diagnostics).run();
}

}  // namespace gamut::syntax
