// The static types of GAML.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace gamut::model {

struct Species;

// What a value is at run time, and the head of a type. `unknown` and `container` are only types.
enum class Kind : std::uint8_t {
  nil,
  boolean,
  integer,
  real,
  color,
  date,
  // From here on a value is a counted reference.
  string,
  point,
  pair,
  list,
  map,
  matrix,
  field,
  file,
  geometry,
  agent,
  species,
  graph,
  path,
  topology,
  font,
  image,
  opaque,  // a library's own object, such as a regression; its type is `unknown`
  container,
  unknown,
};

std::string_view name_of(Kind kind);
std::optional<Kind> kind_named(std::string_view name);
bool is_container(Kind kind);
// Whether a value of the first kind can stand, as it is, where the second is asked for.
bool is_a(Kind kind, Kind wanted);

class Type {
 public:
  Type() = default;  // unknown
  Type(Kind kind) : kind_(kind) {}

  static Type agent(const Species* species);  // null for any agent
  static Type of(Kind kind, Type content);    // list<content>, species<content>...
  static Type of(Kind kind, Type key, Type content);

  Kind kind() const { return kind_; }
  bool is(Kind kind) const { return kind_ == kind; }
  bool is_number() const { return is(Kind::integer) || is(Kind::real); }
  // Of an agent type, or of the agents of a species type. May be null.
  const Species* species() const;
  Type key() const;
  Type content() const;

  // Whether a value of this type can stand, as it is, where `wanted` is asked for.
  bool is_a(const Type& wanted) const;
  std::string text() const;
  bool operator==(const Type& other) const;

 private:
  struct Parameters;

  Kind kind_ = Kind::unknown;
  const Species* species_ = nullptr;
  std::shared_ptr<const Parameters> parameters_;
};

// The narrowest type that both fit in; an int and a float meet in float.
Type common_type(const Type& a, const Type& b);

// The room taken by the attributes of an agent, or by the locals of a routine. Plain data lies at
// offsets from 0 upward and counted references from -16 downward, so that a subspecies extends both
// without moving either, and the references can be released without a list of them.
struct Layout {
  static constexpr int kReferenceSize = 16;

  int bytes = 0;
  int references = 0;

  int add(const Type& type);  // returns the offset
};

// Bools, ints, floats and points are stored as plain data.
bool is_unboxed(const Type& type);

}  // namespace gamut::model
