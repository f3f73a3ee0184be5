#include "model/type.h"

#include <algorithm>
#include <array>

#include "model/model.h"

namespace gamut::model {
namespace {

constexpr auto kNames = std::to_array<std::string_view>(
    {"nil",  "bool",     "int",    "float", "rgb",    "date",      "string", "point",   "pair",
     "list", "map",      "matrix", "field", "file",   "geometry",  "agent",  "species", "graph",
     "path", "topology", "font",   "image", "object", "container", "unknown"});
static_assert(kNames.size() == static_cast<std::size_t>(Kind::unknown) + 1);

bool shows_key(Kind kind) { return kind == Kind::map || kind == Kind::pair || kind == Kind::graph; }

// The items of a container are only looked at, so an int does not stand for a float among them.
bool parameter_fits(const Type& given, const Type& wanted) {
  return given.is(Kind::nil) || given.is_a(wanted);
}

Type common_agent(const Species* a, const Species* b) {
  if (b == nullptr) return Kind::agent;
  while (a != nullptr && !b->is_a(*a)) a = a->parent;
  return Type::agent(a);
}

}  // namespace

std::string_view name_of(Kind kind) { return kNames[static_cast<int>(kind)]; }

std::optional<Kind> kind_named(std::string_view name) {
  const auto* const found = std::ranges::find(kNames, name);
  if (found == kNames.end() || name == "nil" || name == "object") return std::nullopt;
  return static_cast<Kind>(found - kNames.begin());
}

bool is_container(Kind kind) {
  using enum Kind;
  return kind == list || kind == map || kind == matrix || kind == field || kind == file || kind == species ||
         kind == graph || kind == pair || kind == container;
}

bool is_a(Kind kind, Kind wanted) {
  using enum Kind;
  return kind == wanted || wanted == unknown || (wanted == container && is_container(kind)) ||
         (wanted == geometry && (kind == point || kind == agent)) || (wanted == matrix && kind == field);
}

struct Type::Parameters {
  Type key;
  Type content;
};

Type Type::agent(const Species* species) {
  Type type(Kind::agent);
  type.species_ = species != nullptr && species->parent != nullptr ? species : nullptr;
  return type;
}

Type Type::of(Kind kind, Type content) { return of(kind, Type(kind).key(), std::move(content)); }

Type Type::of(Kind kind, Type key, Type content) {
  Type type(kind);
  if (key.is(Kind::nil)) key = {};
  if (content.is(Kind::nil)) content = {};
  type.parameters_ = std::make_shared<const Parameters>(Parameters{std::move(key), std::move(content)});
  return type;
}

const Species* Type::species() const { return is(Kind::species) ? content().species_ : species_; }

Type Type::key() const {
  if (parameters_) return parameters_->key;
  if (is(Kind::list) || is(Kind::species)) return Kind::integer;
  return is(Kind::matrix) || is(Kind::field) ? Kind::point : Kind::unknown;
}

Type Type::content() const {
  if (parameters_) return parameters_->content;
  if (is(Kind::field)) return Kind::real;
  return is(Kind::species) ? Kind::agent : Kind::unknown;
}

bool Type::is_a(const Type& wanted) const {
  if (!model::is_a(kind_, wanted.kind_)) return false;
  if (wanted.species_ != nullptr) return species_ != nullptr && species_->is_a(*wanted.species_);
  if (!wanted.parameters_) return true;
  return parameter_fits(content(), wanted.content()) && parameter_fits(key(), wanted.key());
}

std::string Type::text() const {
  if (species_ != nullptr) return species_->name;
  std::string text(name_of(kind_));
  if (!parameters_ || (content().is(Kind::unknown) && (!shows_key(kind_) || key().is(Kind::unknown))))
    return text;
  return text + "<" + (shows_key(kind_) ? key().text() + ", " : "") + content().text() + ">";
}

bool Type::operator==(const Type& other) const {
  if (kind_ != other.kind_ || species_ != other.species_) return false;
  return parameters_ == other.parameters_ || (key() == other.key() && content() == other.content());
}

Type common_type(const Type& a, const Type& b) {
  if (a == b) return a;
  if (a.is(Kind::nil)) return b.is_number() || b.is(Kind::boolean) ? Type() : b;
  if (b.is(Kind::nil)) return common_type(b, a);
  if (a.is_number() && b.is_number()) return Kind::real;
  if (a.is(Kind::agent) && b.is(Kind::agent)) return common_agent(a.species(), b.species());
  if (is_container(a.kind()) && is_container(b.kind())) {
    return Type::of(a.kind() == b.kind() ? a.kind() : Kind::container, common_type(a.key(), b.key()),
                    common_type(a.content(), b.content()));
  }
  return is_a(a.kind(), Kind::geometry) && is_a(b.kind(), Kind::geometry) ? Kind::geometry : Kind::unknown;
}

bool is_unboxed(const Type& type) {
  return type.is_number() || type.is(Kind::boolean) || type.is(Kind::point);
}

int Layout::add(const Type& type) {
  if (!is_unboxed(type)) return -kReferenceSize * ++references;
  const int alignment = type.is(Kind::boolean) ? 1 : type.is(Kind::integer) ? 4 : 8;
  const int offset = (bytes + alignment - 1) / alignment * alignment;
  bytes = offset + (type.is(Kind::point) ? 3 * alignment : alignment);
  return offset;
}

}  // namespace gamut::model
