#include "output/typesetting.h"

#include <algorithm>
#include <cctype>

#include <fmt/core.h>

#include "model/catalogue.h"
#include "output/report.h"

namespace gamut::output {
namespace {

using model::Expr;
using Form = Expr::Form;
using Spelling = std::pair<std::string_view, std::string_view>;

constexpr Spelling kGreek[] = {
    {"alpha", "α"},  {"beta", "β"},  {"gamma", "γ"}, {"delta", "δ"},  {"epsilon", "ε"}, {"zeta", "ζ"},
    {"eta", "η"},    {"theta", "θ"}, {"kappa", "κ"}, {"lambda", "λ"}, {"mu", "μ"},      {"nu", "ν"},
    {"xi", "ξ"},     {"pi", "π"},    {"rho", "ρ"},   {"sigma", "σ"},  {"tau", "τ"},     {"phi", "φ"},
    {"chi", "χ"},    {"psi", "ψ"},   {"omega", "ω"}, {"Gamma", "Γ"},  {"Delta", "Δ"},   {"Theta", "Θ"},
    {"Lambda", "Λ"}, {"Sigma", "Σ"}, {"Phi", "Φ"},   {"Omega", "Ω"}};
constexpr Spelling kRelations[] = {{"<", "&lt;"}, {">", "&gt;"}, {"<=", "≤"},
                                   {">=", "≥"},   {"=", "="},    {"!=", "≠"}};

// How tightly a piece holds together.
enum class Level : std::uint8_t { relation, sum, product, fraction, atom };

struct Piece {
  std::string markup;  // one element
  Level level = Level::atom;
};

std::string row(const std::string& markup) { return "<mrow>" + markup + "</mrow>"; }
std::string sign(std::string_view text) { return fmt::format("<mo>{}</mo>", text); }

// Left to itself, a browser gives even a flat bracket the height of a fraction.
std::string bracketed(const std::string& markup) {
  const bool is_tall =
      markup.find("<mfrac") != std::string::npos || markup.find("<mtable") != std::string::npos;
  return row(fmt::format(R"xml(<mo stretchy="{0}">(</mo>{1}<mo stretchy="{0}">)</mo>)xml", is_tall, markup));
}

std::string word(std::string_view text) { return "<mi>" + escaped(symbol_for(text)) + "</mi>"; }

// beta_2 and k1 get a subscript.
std::string name(std::string_view text) {
  const std::size_t split = text.find_first_of("_0123456789");
  const std::string_view stem = text.substr(0, split);
  const bool is_letter = stem.size() == 1 || symbol_for(stem) != stem;
  if (split == std::string_view::npos || !is_letter || text.ends_with('_')) return word(text);
  return "<msub>" + word(stem) + word(text.substr(text[split] == '_' ? split + 1 : split)) + "</msub>";
}

std::string number(double value) {
  const std::string text = fmt::format("{:.12g}", value);
  const std::size_t e = text.find('e');
  if (e == std::string::npos) return "<mn>" + text + "</mn>";
  const std::string power = fmt::format("<msup><mn>10</mn><mn>{}</mn></msup>", std::stoi(text.substr(e + 1)));
  return row("<mn>" + text.substr(0, e) + "</mn>" + sign("×") + power);
}

Piece piece_of(const Expr& expr);

std::string within(const Expr& expr, Level context) {
  const Piece piece = piece_of(expr);
  return piece.level < context ? bracketed(piece.markup) : piece.markup;
}

Piece function_of(std::string_view function, std::span<const Expr> arguments) {
  std::string list;
  for (const Expr& argument : arguments) list += (list.empty() ? "" : sign(",")) + piece_of(argument).markup;
  return {row("<mi mathvariant=\"normal\">" + escaped(function) + "</mi>" + bracketed(list))};
}

const Expr& without_casts(const Expr& expr) {
  return expr.is(Form::cast) && !expr.type.is(model::Kind::integer) ? without_casts(expr.operands[0]) : expr;
}

// Whole words would run together with only a space between them.
bool has_long_name(const std::string& markup) {
  const auto is_letter = [&](std::size_t at) {
    return std::isalpha(static_cast<unsigned char>(markup[at])) != 0;
  };
  for (std::size_t at = markup.find("<mi>"); at != std::string::npos; at = markup.find("<mi>", at + 1)) {
    if (is_letter(at + 4) && markup[at + 5] != '<') return true;
  }
  return false;
}

// The sign of -a * b / c stands before the whole fraction.
Piece product_of(const Expr& cast, bool& is_negative) {
  const Expr& expr = without_casts(cast);
  const auto left = [&] { return product_of(expr.operands[0], is_negative); };
  if (expr.is_operation("-") && expr.operands.size() == 1) {
    is_negative = !is_negative;
    return left();
  }
  if (expr.is(Form::constant) && expr.number < 0) {
    is_negative = !is_negative;
    return {number(-expr.number), Level::fraction};
  }
  if (expr.is_operation("/"))
    return {"<mfrac>" + left().markup + piece_of(expr.operands[1]).markup + "</mfrac>", Level::fraction};
  if (!expr.is_operation("*")) return piece_of(expr);
  const Piece first = left();
  const std::string second = within(expr.operands[1], Level::product);
  const bool needs_dot =
      without_casts(expr.operands[1]).is(Form::constant) || has_long_name(first.markup + second);
  const std::string between = needs_dot ? sign("·") : "<mspace width=\"0.2em\"/>";
  return {row((first.level < Level::product ? bracketed(first.markup) : first.markup) + between + second),
          Level::product};
}

Piece signed_product_of(const Expr& expr) {
  bool is_negative = false;
  const Piece size = product_of(expr, is_negative);
  if (!is_negative) return size;
  return {row(sign("−") + (size.level < Level::product ? bracketed(size.markup) : size.markup)), Level::sum};
}

Piece as_written(const Expr& expr) {
  return {"<mtext>" + escaped(expr.span.text()) + "</mtext>", Level::relation};
}

Piece sum_of(const Expr& items, const Expr& term) {
  const std::string over = items.is(Form::population) ? word(items.species->name) : as_written(items).markup;
  return {row("<munder>" + sign("∑") + over + "</munder>" + within(term.operands[0], Level::product)),
          Level::sum};
}

Piece operation_of(const Expr& expr) {
  const std::string& op = expr.op->name;
  const std::vector<Expr>& operands = expr.operands;
  if (operands.empty()) return {word(std::string_view(op).substr(op.starts_with('#') ? 1 : 0))};
  if (op == "*" || op == "/" || (op == "-" && operands.size() == 1)) return signed_product_of(expr);
  if (op == "+" || op == "-") {
    const std::string right = within(operands[1], op == "-" ? Level::product : Level::sum);
    return {row(within(operands[0], Level::sum) + sign(op == "-" ? "−" : "+") + right), Level::sum};
  }
  if (op == "^")
    return {"<msup>" + within(operands[0], Level::atom) + piece_of(operands[1]).markup + "</msup>",
            Level::fraction};
  if (op == "sqrt") return {"<msqrt>" + piece_of(operands[0]).markup + "</msqrt>"};
  if (op == "abs") return {row(sign("|") + piece_of(operands[0]).markup + sign("|"))};
  if (op == "sum_of" && operands[1].is(Form::lazy)) return sum_of(operands[0], operands[1]);
  if (op == "sum" && operands[0].is_operation("collect"))
    return sum_of(operands[0].operands[0], operands[0].operands[1]);
  if (const auto* relation = std::ranges::find(kRelations, op, &Spelling::first);
      relation != std::end(kRelations)) {
    return {row(within(operands[0], Level::sum) + sign(relation->second) + within(operands[1], Level::sum)),
            Level::relation};
  }
  const auto is_number = [](const Expr& operand) { return operand.type.is_number(); };
  return std::ranges::all_of(operands, is_number) ? function_of(op, operands) : as_written(expr);
}

Piece attribute_of(const Expr& expr) {
  const Expr& owner = without_casts(expr.operands[0]);
  const std::string own = name(expr.attribute->name);
  if (owner.is(Form::self) || owner.is(Form::world) || owner.is(Form::local)) return {own};
  const bool is_only_member = owner.is_operation("first") && owner.operands[0].is(Form::population);
  return {"<msub>" + own +
          (is_only_member ? word(owner.operands[0].species->name) : as_written(owner).markup) + "</msub>"};
}

Piece choice_of(const Expr& expr) {
  const auto line = [](const Expr& value, const std::string& when) {
    return "<mtr><mtd>" + piece_of(value).markup + "</mtd><mtd style=\"text-align:left\">" + when +
           "</mtd></mtr>";
  };
  return {row(sign("{") + "<mtable>" +
              line(expr.operands[1], "<mtext>if&#160;</mtext>" + piece_of(expr.operands[0]).markup) +
              line(expr.operands[2], "<mtext>otherwise</mtext>") + "</mtable>"),
          Level::sum};
}

Piece piece_of(const Expr& cast) {
  const Expr& expr = without_casts(cast);
  switch (expr.form) {
    case Form::constant:
      if (!expr.type.is_number()) return as_written(expr);
      return expr.number < 0 ? signed_product_of(expr) : Piece{number(expr.number), Level::fraction};
    case Form::attribute:
      return attribute_of(expr);
    case Form::operation:
      return operation_of(expr);
    case Form::condition:
      return choice_of(expr);
    case Form::call:
      return expr.operands[0].is(Form::self)
                 ? function_of(expr.action->name, std::span(expr.operands).subspan(1))
                 : as_written(expr);
    default:
      return as_written(expr);
  }
}

}  // namespace

std::string_view symbol_for(std::string_view word) {
  const auto* const letter = std::ranges::find(kGreek, word, &Spelling::first);
  return letter != std::end(kGreek) ? letter->second : word;
}

std::string typeset(std::span<const model::Equation* const> equations) {
  const std::string d = R"(<mi mathvariant="normal" style="padding-right:.14em">d</mi>)";
  std::string lines;
  for (const model::Equation* equation : equations) {
    for (const model::Equation::Line& line : equation->lines) {
      std::string left = piece_of(line.target).markup;
      if (equations.size() > 1) left = "<msub>" + left + word(equation->species->name) + "</msub>";
      if (line.time) left = "<mfrac>" + row(d + left) + row(d + piece_of(*line.time).markup) + "</mfrac>";
      lines += fmt::format(
          R"(<math displaystyle="true" style="justify-self:end">{}</math><math displaystyle="true" style="justify-self:start">{}{}</math>)",
          left, sign("="), piece_of(line.value).markup);
    }
  }
  return R"(<div style="display:grid;grid-template-columns:auto auto;justify-content:safe center;align-items:baseline;)"
         R"(row-gap:.8em;padding:.6em 0;font-size:1.2em;overflow-x:auto">)" +
         lines + "</div>";
}

}  // namespace gamut::output
