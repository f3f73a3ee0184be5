#include "model/first_value.h"

#include <algorithm>

namespace gamut::model {
namespace {

using Form = Expr::Form;

class Expansion {
 public:
  // Empty if the value needs a world after all.
  std::optional<Formula> of(const Attribute& attribute) {
    std::optional<Formula> formula = attribute.init ? attribute.init : attribute.function;
    if (!formula && attribute.built_in == nullptr) formula = default_value(attribute);
    if (--budget_ < 0 || !formula || !expand(formula->value)) return std::nullopt;
    return formula;
  }

 private:
  static Formula default_value(const Attribute& attribute) {
    Expr nil;
    nil.form = Form::constant;
    nil.type = Kind::nil;
    Formula formula;
    formula.value.form = Form::cast;
    formula.value.type = attribute.type;
    formula.value.operands.push_back(std::move(nil));
    return formula;
  }

  static bool is_the_world(const Expr& expr) { return expr.is(Form::self) || expr.is(Form::world); }

  bool expand(Expr& expr) {
    if (expr.is(Form::attribute) && is_the_world(expr.operands[0])) {
      std::optional<Formula> inner = of(*expr.attribute);
      // Its locals would take the places of those around it.
      if (!inner || inner->frame.bytes > 0 || inner->frame.references > 0) return false;
      expr = std::move(inner->value);
      return true;
    }
    if (is_the_world(expr)) return false;
    return std::ranges::all_of(expr.operands, [this](Expr& operand) { return expand(operand); });
  }

  int budget_ = 200;  // first values may read each other in a circle
};

}  // namespace

std::optional<Formula> first_value_alone(const Attribute& attribute) { return Expansion().of(attribute); }

}  // namespace gamut::model
