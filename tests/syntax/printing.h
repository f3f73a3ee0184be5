// Trees as short text, so that a test can state the tree that it expects.
#pragma once

#include <string>
#include <vector>

#include "syntax/parser.h"

namespace gamut::syntax {

inline std::string printed(const Expr& expr) {
  using enum Expr::Kind;
  if (expr.kind == invalid) return "?";
  if (expr.kind == string) return '"' + expr.text + '"';
  if (expr.kind == unit) return '#' + expr.text;
  if (expr.kind < unit) return expr.text;
  std::string inside;
  for (const Expr& operand : expr.operands) inside += (inside.empty() ? "" : " ") + printed(operand);
  if (expr.kind == call) return expr.text + "(" + inside + ")";
  if (expr.kind == argument) return expr.text + ":" + inside;
  if (expr.kind == list) return "[" + inside + "]";
  if (expr.kind == point) return "{" + inside + "}";
  if (expr.kind == type) return expr.text + "<" + inside + ">";
  return "(" + (expr.kind == member ? "." : expr.kind == index ? "[]" : expr.text) + " " + inside + ")";
}

inline std::string printed(const std::vector<Statement>& block) {
  std::string text;
  for (const Statement& statement : block) {
    text += (text.empty() ? "" : " ") + statement.keyword;
    if (statement.type) text += "/" + printed(*statement.type);
    if (statement.subject) text += " " + printed(*statement.subject);
    for (const Parameter& parameter : statement.parameters) {
      text += " " + printed(parameter.type) + "/" + parameter.name;
      if (parameter.default_value) text += "=" + printed(*parameter.default_value);
    }
    for (const Facet& facet : statement.facets) {
      text +=
          " " + facet.name + ":" + (facet.block ? "{" + printed(*facet.block) + "}" : printed(facet.value));
    }
    text += statement.body ? " {" + printed(*statement.body) + "}" : ";";
    if (statement.otherwise) text += " else {" + printed(*statement.otherwise) + "}";
  }
  return text;
}

struct Parsed {
  std::string tree;
  std::vector<std::string> errors;  // each "line:column message"
  std::vector<std::string> warnings;
};

template <class Parse>
Parsed parsed_by(const std::string& text, Parse parse) {
  const Source source("test.gaml", text);
  Diagnostics diagnostics;
  Parsed result{printed(parse(source, diagnostics)), {}, {}};
  for (const auto& [severity, place, message] : diagnostics.sorted()) {
    (severity == Severity::error ? result.errors : result.warnings)
        .push_back(std::to_string(place.line) + ":" + std::to_string(place.column) + " " + message);
  }
  return result;
}

inline Parsed expression(const std::string& text) { return parsed_by(text, parse_expression); }
inline Parsed code(const std::string& text) { return parsed_by(text, parse_statements); }
inline Parsed model(const std::string& text) {
  return parsed_by("model m " + text, [](const Source& source, Diagnostics& found) {
    return parse_file(source, found).sections;
  });
}

// The tree, or the first error if there is one.
inline std::string tree(const Parsed& parsed) {
  return parsed.errors.empty() ? parsed.tree : parsed.errors[0];
}

}  // namespace gamut::syntax
