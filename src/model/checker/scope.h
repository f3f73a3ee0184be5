// What a piece of code can see while it is checked: its locals, and the agents that run it.
#pragma once

#include <set>

#include "base/diagnostics.h"
#include "model/catalogue.h"
#include "model/model.h"
#include "syntax/tree.h"

namespace gamut::model {

// What all the code of a model is checked against.
struct Context {
  const Model& model;
  Diagnostics& diagnostics;
  std::set<std::string, std::less<>>& recorded;
};

class Scope {
 public:
  // Locals and agents that come into sight during its life go out of sight at its end.
  class Nested {
   public:
    explicit Nested(Scope& scope)
        : scope_(scope), locals_(scope.locals_.size()), actors_(scope.actors_.size()) {}
    Nested(const Nested&) = delete;
    Nested& operator=(const Nested&) = delete;
    ~Nested() {
      scope_.locals_.resize(locals_);
      scope_.actors_.resize(actors_);
    }

   private:
    Scope& scope_;
    std::size_t locals_;
    std::size_t actors_;
  };

  // For code that agents of the species run. Its locals are given room in `frame`.
  Scope(const Context& context, const Species& species, Layout& frame);

  const Context& context() const { return context_; }
  const Catalogue& catalogue() const { return *context_.model.catalogue; }
  const Module& module() const { return module_; }
  Diagnostics& diagnostics() const { return context_.diagnostics; }
  // Reports it, and returns the expression that stands for the faulty one and raises no more errors.
  Expr error(Span span, std::string message) const;
  // The same for a name that GAML has and gamut lacks, or else with `message` and the nearest of `known`.
  Expr unknown(Span span, std::string_view name, std::string_view message,
               std::span<const std::string> known) const;

  Expr declare(std::string name, const Type& type, Span span);
  // From here on agents of the species run the code. Returns the local `myself`.
  Expr enter(const Species& species, Span span);
  // Code of an experiment that a world runs also sees the experiment's attributes.
  void see_experiment(const Species& experiment) { experiment_ = &experiment; }
  const Species* experiment() const { return experiment_; }

  const Species& species() const { return *actors_.back().species; }
  Expr self(Span span) const;
  // Self, its hosts and its world: those whose attributes and actions need no owner before them.
  std::vector<Expr> owners(Span span) const;
  // A local, an attribute or a population.
  std::optional<Expr> find(std::string_view name, Span span) const;
  Expr population(const Species& species, Span span) const;
  // The species of an enclosing `ask` that has the attribute, if any.
  const Species* outer_species_with(std::string_view attribute) const;
  std::vector<std::string> visible_names() const;

  const Action* action = nullptr;      // that is being checked, for `return`
  std::vector<std::string> enclosing;  // the keywords of the statements around

 private:
  struct Local {
    std::string name;
    Expr expr;
  };
  struct Actor {
    const Species* species = nullptr;
    Expr outer;  // where the agent that ran the code before is kept
  };

  Context context_;
  const Module& module_;
  Layout& frame_;
  const Species* experiment_ = nullptr;
  std::vector<Local> locals_;
  std::vector<Actor> actors_;
};

Expr make_expr(Expr::Form form, Type type, Span span, std::vector<Expr> operands = {});
Expr make_expr(Expr::Form form, Type type, Span span, Expr operand);
Expr make_constant(Kind kind, double number, Span span);
Expr make_string(std::string text, Span span);
Expr make_attribute(Expr owner, const Attribute& attribute, Span span);
bool is_invalid(const Expr& expr);

// Braces would copy the trees.
template <class... More>
std::vector<Expr> list_of(More... items) {
  std::vector<Expr> list;
  (list.push_back(std::move(items)), ...);
  return list;
}

// The species of an agent type; the parent of all if the type names none.
const Species& species_of(const Model& model, const Type& type);

// The type that the syntax names, if it names one. `owner` gives meaning to `own_species` and its kin.
std::optional<Type> find_type(const Context& context, const Species& owner, const Module& module,
                              const syntax::Expr& syntax);
// The same, reporting an unknown one.
Type check_type(const Context& context, const Species& owner, const Module& module,
                const syntax::Expr& syntax);

template <class Map>
std::vector<std::string> names_in(const Map& by_name) {
  std::vector<std::string> names;
  for (const auto& entry : by_name) names.push_back(entry.first);
  return names;
}

template <class T>
std::vector<std::string> names_of(const std::vector<const T*>& items) {
  std::vector<std::string> names;
  for (const T* item : items) names.push_back(item->name);
  return names;
}

// Reports a name that GAML has and gamut lacks, or else `message` with the nearest of `known`.
void report_unknown(const Context& context, Span span, std::string_view name, std::string_view message,
                    std::span<const std::string> known);

}  // namespace gamut::model
