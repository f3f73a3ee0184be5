// Small steps for making and changing trees.
#pragma once

#include <algorithm>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "syntax/tree.h"

namespace gamut::syntax {

// A node that spans its own text and its operands.
template <class... Operands>
Expr make(Expr::Kind kind, std::string_view text, Span text_span, Operands... operands) {
  Expr node{
      .kind = kind, .text = std::string(text), .operands = {}, .span = text_span, .text_span = text_span};
  (node.operands.push_back(std::move(operands)), ...);
  for (const Expr& operand : node.operands) {
    node.span.begin = std::min(node.span.begin, operand.span.begin);
    node.span.end = std::max(node.span.end, operand.span.end);
  }
  return node;
}

inline Expr make_true(Span span) { return make(Expr::Kind::boolean, "true", span); }

inline Statement make_statement(std::string_view keyword, Span span, std::optional<Expr> subject) {
  Statement statement;
  statement.keyword = keyword;
  statement.span = span;
  statement.subject = std::move(subject);
  return statement;
}

inline void add_facet(Statement& statement, std::string_view name, Span span, Expr value) {
  statement.facets.push_back({std::string(name), span, std::move(value), std::nullopt});
}

inline Facet* find_facet(Statement& statement, std::string_view name) {
  const auto found = std::ranges::find(statement.facets, name, &Facet::name);
  return found == statement.facets.end() ? nullptr : &*found;
}

// Removes the facet from the statement.
inline std::optional<Facet> take_facet(Statement& statement, std::string_view name) {
  const auto found = std::ranges::find(statement.facets, name, &Facet::name);
  if (found == statement.facets.end()) return std::nullopt;
  Facet facet = std::move(*found);
  statement.facets.erase(found);
  return facet;
}

inline bool is_named_pair(const Expr& item) {
  return item.kind == Expr::Kind::binary && item.text == "::" &&
         (item.operands[0].kind == Expr::Kind::name || item.operands[0].kind == Expr::Kind::string);
}

inline bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

}  // namespace gamut::syntax
