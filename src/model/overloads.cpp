#include "model/overloads.h"

#include <algorithm>

namespace gamut::model {
namespace {

// Each conversion is preferred to those below it.
constexpr int kWidened = 1;
constexpr int kNil = 2;
constexpr int kAnyItems = 3;
constexpr int kSupertype = 3;
constexpr int kUnknownItems = 5;
constexpr int kCopied = 8;
constexpr int kAnything = 16;
constexpr int kTruncated = 40;

std::optional<int> kind_distance(Kind kind, Kind wanted) {
  using enum Kind;
  if (kind == wanted || kind == unknown) return 0;
  if ((kind == integer && wanted == real) || (kind == field && wanted == matrix)) return kWidened;
  if (is_a(kind, wanted)) return kSupertype;
  if (kind == nil && wanted > real) return kNil;
  if (kind == real && wanted == integer) return kTruncated;
  if (wanted == list && (kind == species || kind == container)) return kCopied;
  if (kind == file && (wanted == list || wanted == matrix || wanted == map)) return kCopied;
  return std::nullopt;
}

std::optional<int> item_distance(const Type& item, const Pattern& pattern) {
  if (takes_anything(pattern)) return kAnyItems;
  if (item.is(Kind::unknown)) return kUnknownItems;
  const std::optional<int> found = distance(item, pattern);
  if (!found || *found >= kTruncated) return std::nullopt;
  return std::min(*found, kAnyItems - 1);
}

}  // namespace

bool takes_anything(const Pattern& pattern) { return pattern.kind == Kind::unknown; }

std::optional<int> distance(const Type& type, const Pattern& pattern) {
  if (takes_anything(pattern)) return kAnything;
  const std::optional<int> head = kind_distance(type.kind(), pattern.kind);
  if (!head || !is_container(pattern.kind)) return head;
  if (pattern.parameters.empty()) return *head + kAnyItems;
  const std::optional<int> items = item_distance(type.content(), pattern.parameters.back());
  if (!items) return std::nullopt;
  return *head + *items;
}

Bindings::Bindings(const Operator& op, std::span<const Type> operands) {
  for (std::size_t i = 0; i < operands.size(); ++i) bind(op.parameters[i], operands[i]);
}

void Bindings::bind(const Pattern& pattern, const Type& type) {
  if (pattern.form == Pattern::Form::variable) {
    const auto known = std::ranges::find(bound_, pattern.variable, &std::pair<char, Type>::first);
    if (known == bound_.end()) {
      bound_.emplace_back(pattern.variable, type);
    } else {
      known->second = common_type(known->second, type);
    }
  }
  if (pattern.parameters.size() == 2) bind(pattern.parameters[0], type.key());
  if (!pattern.parameters.empty()) bind(pattern.parameters.back(), type.content());
}

Type Bindings::operator()(const Pattern& pattern) const {
  const std::vector<Pattern>& inner = pattern.parameters;
  if (inner.size() == 2) return Type::of(pattern.kind, (*this)(inner[0]), (*this)(inner[1]));
  if (inner.size() == 1) return Type::of(pattern.kind, (*this)(inner[0]));
  if (pattern.form == Pattern::Form::plain) return pattern.kind;
  const auto known = std::ranges::find(bound_, pattern.variable, &std::pair<char, Type>::first);
  if (known == bound_.end() || known->second.is(Kind::nil)) return {};
  const Type& type = known->second;
  return pattern.form == Pattern::Form::flattened && is_container(type.kind()) ? type.content() : type;
}

std::string text_of(std::span<const Type> types) {
  std::string text;
  for (const Type& type : types) text += (text.empty() ? "" : ", ") + type.text();
  return "(" + text + ")";
}

}  // namespace gamut::model
