// The order in which attributes are initialised and updated, and in which populations step. Each comes
// after those that it reads. It decides who takes which random draw, so ties must fall as they do in GAMA,
// which keeps the order of declaration and mends it at each dependency by the method of Pearce and Kelly
// ("A dynamic topological sort algorithm for directed acyclic graphs", 2006).
#include <algorithm>

#include "model/checker/draft.h"

namespace gamut::model {
namespace {

class Ordering {
 public:
  explicit Ordering(const Species& species) : vertices_(species.attributes.size()) {}

  void add(int number) {
    if (vertices_[number].position >= 0) return;
    vertices_[number].position = static_cast<int>(order_.size());
    order_.push_back(number);
  }

  // A demand that would close a cycle is dropped.
  void demand(int before, int after) {
    add(before);
    const int low = vertices_[after].position;
    const int high = vertices_[before].position;
    if (before == after) return;
    if (low < high) {
      const std::vector<int> later = reach(after, &Vertex::successors, low, high);
      if (std::ranges::count(later, before) > 0) return;
      std::vector<int> moved = reach(before, &Vertex::predecessors, low, high);
      moved.insert(moved.end(), later.begin(), later.end());
      reassign(moved);
    }
    vertices_[before].successors.push_back(after);
    vertices_[after].predecessors.push_back(before);
  }

  std::vector<const Attribute*> of(const Species& species) const {
    std::vector<const Attribute*> attributes;
    for (const int number : order_) attributes.push_back(species.attributes[number]);
    return attributes;
  }

 private:
  struct Vertex {
    int position = -1;
    std::vector<int> successors;
    std::vector<int> predecessors;
  };

  // All that can be reached from `start` without leaving a range of positions, in order of position.
  std::vector<int> reach(int start, std::vector<int> Vertex::* edges, int low, int high) const {
    std::vector<int> found{start};
    std::vector<bool> is_found(vertices_.size());
    for (std::size_t i = 0; i < found.size(); ++i) {
      for (const int next : vertices_[found[i]].*edges) {
        if (is_found[next] || vertices_[next].position < low || vertices_[next].position > high) continue;
        is_found[next] = true;
        found.push_back(next);
      }
    }
    std::ranges::sort(found, {}, [this](int number) { return vertices_[number].position; });
    return found;
  }

  // The vertices take the positions that they hold between them, in their new order.
  void reassign(const std::vector<int>& moved) {
    std::vector<int> positions;
    for (const int number : moved) positions.push_back(vertices_[number].position);
    std::ranges::sort(positions);
    for (std::size_t i = 0; i < moved.size(); ++i) {
      vertices_[moved[i]].position = positions[i];
      order_[positions[i]] = moved[i];
    }
  }

  std::vector<Vertex> vertices_;
  std::vector<int> order_;
};

// The attributes of one species that some code reads, also through the actions that it calls.
class Reads {
 public:
  Reads(const Species& species, bool follows_functions)
      : species_(species), follows_functions_(follows_functions) {}

  const std::vector<int>& numbers() const { return numbers_; }

  void add(const Attribute* attribute) {
    if (attribute == nullptr || std::ranges::count(numbers_, attribute->number) > 0) return;
    numbers_.push_back(attribute->number);
    if (follows_functions_) in(species_.attributes[attribute->number]->function);
  }

  void in(const std::optional<Formula>& formula) {
    if (formula) in(formula->value);
  }

  void in(const SpeciesDraft& nested) {
    const Species& species = *nested.species;
    for (const auto& [name, formula] : species.facets) in(formula->value);
    for (const Attribute* attribute : species.attributes) {
      if (attribute->owner != &species) continue;
      for (const auto* formula :
           {&attribute->init, &attribute->update, &attribute->function, &attribute->min, &attribute->max}) {
        in(*formula);
      }
    }
    for (const auto& [action, statement] : nested.actions) in(*action);
    for (const auto* routines : {&species.inits, &species.reflexes, &species.members}) {
      for (const Routine* routine : *routines) {
        if (routine->species == &species) in(*routine);
      }
    }
    for (const auto& [equation, statement] : nested.equations) {
      if (equation->simultaneously) in(*equation->simultaneously);
      for (const Equation::Line& line : equation->lines) in(line.value);
    }
    for (const SpeciesDraft* inner : nested.nested) in(*inner);
  }

 private:
  void in(const Expr& expr) {
    walk(expr, [this](const Expr& part) { note(part); });
  }

  void in(const Routine& routine) {
    if (followed_.insert(&routine).second) walk(routine.body, [this](const Expr& part) { note(part); });
  }

  void note(const Expr& expr) {
    if (expr.action != nullptr) in(*expr.action);
    if (expr.attribute != nullptr && species_.is_a(*expr.attribute->owner)) {
      const Expr& owner = expr.operands[0];
      const bool is_own =
          owner.is(Expr::Form::self) || owner.is(Expr::Form::host) || owner.is(Expr::Form::world);
      if (is_own && owner.type.species() != nullptr && species_.is_a(*owner.type.species()))
        add(expr.attribute);
    }
  }

  const Species& species_;
  bool follows_functions_;
  std::vector<int> numbers_;
  std::set<const Routine*> followed_;
};

std::vector<const Attribute*> init_order(const ModelDraft& draft, const SpeciesDraft& own) {
  const Species& species = *own.species;
  Ordering ordering(species);
  std::vector<int> populations;
  for (const AttributeDraft& declared : own.attributes) {
    const Attribute& attribute = *declared.attribute;
    Reads reads(species, true);
    for (const auto* formula : {&attribute.init, &attribute.min, &attribute.max, &attribute.among})
      reads.in(*formula);
    if (const syntax::Facet* named = declared.facet("depends_on")) {
      for (const syntax::Expr& name : named->value.operands) reads.add(species.attribute(name.text));
    }
    if (attribute.population != nullptr) {
      populations.push_back(attribute.number);
      if (attribute.population->module == species.module)
        reads.in(draft.species[attribute.population->number]);
    }
    if (attribute.population != nullptr || attribute.name == "location")
      reads.add(species.attribute("shape"));
    ordering.add(attribute.number);
    for (const int number : reads.numbers()) ordering.demand(number, attribute.number);
  }
  for (std::size_t i = 1; i < populations.size(); ++i) ordering.demand(populations[i - 1], populations[i]);
  return ordering.of(species);
}

std::vector<const Attribute*> update_order(const SpeciesDraft& own) {
  const Species& species = *own.species;
  Ordering ordering(species);
  for (const AttributeDraft& declared : own.attributes) {
    const Attribute& attribute = *declared.attribute;
    if (!attribute.update) continue;
    Reads reads(species, false);
    for (const auto* formula : {&attribute.update, &attribute.min, &attribute.max}) reads.in(*formula);
    ordering.add(attribute.number);
    for (const int number : reads.numbers()) {
      if (species.attributes[number]->update) ordering.demand(number, attribute.number);
    }
  }
  return ordering.of(species);
}

}  // namespace

void order_attributes(ModelDraft& draft, SpeciesDraft& own) {
  Species& species = *own.species;
  species.init_order = init_order(draft, own);
  species.update_order = update_order(own);
  for (const Attribute* attribute : species.init_order) {
    if (attribute->population != nullptr) species.populations.push_back(attribute);
  }
  std::ranges::stable_partition(species.populations, [](const Attribute* attribute) {
    return attribute->population->role != Species::Role::grid;
  });
}

}  // namespace gamut::model
