#include "model/catalogue.h"

#include <algorithm>
#include <stdexcept>

namespace gamut::model {
namespace {

// A declaration that cannot be read is a fault of the library, not of a model.
class DeclarationReader {
 public:
  explicit DeclarationReader(std::string_view declaration) : whole_(declaration), rest_(declaration) {}

  [[noreturn]] void reject() const {
    throw std::logic_error("bad declaration of a built-in, at '" + std::string(rest_) +
                           "': " + std::string(whole_));
  }

  bool take(std::string_view text) {
    while (rest_.starts_with(' ')) rest_.remove_prefix(1);
    if (!rest_.starts_with(text)) return false;
    rest_.remove_prefix(text.size());
    return true;
  }

  void expect(std::string_view text) {
    if (!take(text)) reject();
  }

  bool at_end() { return take("") && rest_.empty(); }

  std::string_view until(std::string_view stops) {
    take("");
    const std::string_view text = rest_.substr(0, rest_.find_first_of(stops));
    rest_.remove_prefix(text.size());
    return text;
  }

  Pattern pattern() {
    if (const bool binds_each = take("{"); binds_each || take("[")) {
      Pattern lazy = pattern();
      expect(binds_each ? "}" : "]");
      lazy.is_lazy = true;
      lazy.binds_each = binds_each;
      return lazy;
    }
    Pattern result;
    result.form = take("=")   ? Pattern::Form::same
                  : take("*") ? Pattern::Form::flattened
                              : Pattern::Form::variable;
    const std::string_view name = until("<>,)}] ");
    if (name.size() == 1) {
      result.variable = name[0];
      return result;
    }
    const std::optional<Kind> kind = kind_named(name);
    if (!kind) reject();
    result.form = Pattern::Form::plain;
    result.kind = *kind;
    if (take("<")) result.parameters = patterns(">");
    return result;
  }

  std::vector<Pattern> patterns(std::string_view end) {
    std::vector<Pattern> found;
    while (!take(end)) {
      if (!found.empty()) expect(",");
      found.push_back(pattern());
    }
    return found;
  }

  FacetRule facet() {
    using enum FacetRule::Mode;
    FacetRule rule;
    rule.name = until("!:,");
    if (rule.name == "-") return rule;
    rule.is_required = take("!");
    expect(":");
    rule.mode = take("word")       ? word
                : take("label")    ? label
                : take("variable") ? variable
                : take("remote")   ? remote
                : take("block")    ? block
                : take("returns")  ? returns
                : take("cosmetic") ? cosmetic
                : take("hint")     ? hint
                                   : expression;
    if (rule.mode == expression || rule.mode == returns) rule.type = pattern();
    return rule;
  }

 private:
  std::string_view whole_;
  std::string_view rest_;
};

}  // namespace

std::vector<Operator> parse_signature(std::string_view signature) {
  DeclarationReader reader(signature);
  std::vector<std::string_view> names;
  do {
    names.push_back(reader.until("|( "));
  } while (reader.take("|"));

  Operator op;
  op.signature = signature;
  if (reader.take("(")) op.parameters = reader.patterns(")");
  if (reader.take("->")) op.result = reader.pattern();
  if (!reader.at_end()) reader.reject();

  std::vector<Operator> operators(names.size() - 1, op);
  operators.push_back(std::move(op));
  for (std::size_t i = 0; i < names.size(); ++i) operators[i].name = names[i];
  return operators;
}

StatementRule parse_statement_rule(std::string_view declaration) {
  DeclarationReader reader(declaration);
  StatementRule rule;
  rule.keyword = reader.until(" ");
  while (!reader.at_end()) {
    if (!rule.facets.empty()) reader.expect(",");
    rule.facets.push_back(reader.facet());
  }
  return rule;
}

Type type_of(const Pattern& pattern) {
  const std::vector<Pattern>& inner = pattern.parameters;
  if (inner.empty()) return pattern.kind;
  if (inner.size() == 1) return Type::of(pattern.kind, type_of(inner[0]));
  return Type::of(pattern.kind, type_of(inner[0]), type_of(inner[1]));
}

const FacetRule* StatementRule::facet(std::string_view name) const {
  const auto found = std::ranges::find(facets, name, &FacetRule::name);
  return found != facets.end() ? &*found : nullptr;
}

}  // namespace gamut::model
