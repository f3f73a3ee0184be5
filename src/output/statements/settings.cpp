#include "output/statements/settings.h"

#include <algorithm>

namespace gamut::output {
namespace {

std::string listed(std::initializer_list<std::string_view> words) {
  std::string text;
  for (const std::string_view word : words) text.append(text.empty() ? "" : ", ").append(word);
  return text;
}

}  // namespace

std::optional<Color> color_of(Frame& frame, const Value& value) {
  if (value.is_nil()) return std::nullopt;
  const Value cast = value.is(Kind::color) ? value : sim::cast(frame, value, Kind::color);
  if (cast.is_nil()) return std::nullopt;
  const sim::Color color = cast.color();
  return Color{color.red, color.green, color.blue, color.alpha};
}

std::optional<Point> Setting::point(Frame& frame) const {
  const Point point = node_ != nullptr ? node_->point(frame) : sim::kNilPoint;
  return sim::is_nil(point) ? std::nullopt : std::optional(point);
}

std::string Setting::text(Frame& frame) const {
  const Value found = value(frame);
  return found.is_nil() ? "" : sim::text_of(found);
}

Settings::Settings(sim::Compiler& compiler, const model::Stmt& stmt) {
  for (const model::Facet& facet : stmt.facets) {
    if (!facet.value.is(model::Expr::Form::invalid))
      all_.emplace_back(facet.name, Setting(compiler, stmt, facet.name));
  }
}

Setting Settings::operator[](std::string_view name) const {
  for (const auto& [candidate, setting] : all_) {
    if (candidate == name) return setting;
  }
  return {};
}

std::optional<int> choice(const model::Stmt& stmt, std::string_view facet,
                          std::initializer_list<std::string_view> choices) {
  const model::Expr* word = stmt.find(facet);
  if (word == nullptr) return std::nullopt;
  const auto* found = std::find(choices.begin(), choices.end(), word->text);
  if (found == choices.end())
    fail_at(word->span, "'{}:' cannot be '{}'; it is one of {}", facet, word->text, listed(choices));
  return static_cast<int>(found - choices.begin());
}

std::string written_name(const model::Stmt& stmt, std::string_view facet) {
  const model::Expr* name = stmt.find(facet);
  if (name == nullptr) return "";
  const bool is_text = name->is(model::Expr::Form::constant) && name->type.is(Kind::string);
  return is_text ? name->text : std::string(name->span.text());
}

void require_only(const model::Stmt& stmt, std::initializer_list<std::string_view> keywords) {
  for (const model::Stmt& inner : stmt.body) {
    if (std::any_of(keywords.begin(), keywords.end(),
                    [&](std::string_view keyword) { return inner.is(keyword); }))
      continue;
    fail_at(inner.span, "this cannot stand directly in '{}', which holds {}", stmt.rule->keyword,
            listed(keywords));
  }
}

}  // namespace gamut::output
