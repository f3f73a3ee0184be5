// The C++ types in which a built-in's function can take its operands:
//
//   bool, int, double, Color, Date     by value
//   Point                              by value; nil is a fault. `MaybePoint` lets nil through
//   const std::string&                 nil is the empty string
//   const Value&                       anything, nil too; a `geometry` may be a point or an agent
//   const Items&                       the items of any container
//   const Each&                        a lazy operand
//   Agent*                             null for nil
//   List&, Map&, Agent&, any Object&   nil is a fault
#pragma once

#include <string>
#include <type_traits>

#include "sim/cast.h"
#include "sim/node.h"

namespace gamut::sim {

struct MaybePoint {
  Point point;
};

[[noreturn]] void fail_on_operand(const Value& found, Kind wanted);

template <class T>
struct Operand {
  static_assert(std::is_arithmetic_v<T> || std::is_same_v<T, Agent*>,
                "not a type of operand: see sim/operands.h");
  Operand(const Node* node, Frame& frame) : held(evaluate<T>(*node, frame)) {}
  T get() const { return held; }
  T held;
};

template <>
struct Operand<Frame&> {
  Operand(const Node*, Frame& frame) : frame(frame) {}
  Frame& get() const { return frame; }
  Frame& frame;
};

template <>
struct Operand<Point> {
  Operand(const Node* node, Frame& frame) : held(node->point(frame)) {
    if (is_nil(held)) [[unlikely]]
      fail_on_operand({}, Kind::point);
  }
  const Point& get() const { return held; }
  Point held;
};

template <>
struct Operand<MaybePoint> {
  Operand(const Node* node, Frame& frame) : held{node->point(frame)} {}
  const MaybePoint& get() const { return held; }
  MaybePoint held;
};

template <>
struct Operand<const Value&> {
  Operand(const Node* node, Frame& frame) : held(node->value(frame)) {}
  const Value& get() const { return held; }
  Value held;
};

template <>
struct Operand<Color> {
  Operand(const Node* node, Frame& frame);
  Color get() const { return held; }
  Color held;
};

template <>
struct Operand<Date> {
  Operand(const Node* node, Frame& frame);
  Date get() const { return held; }
  Date held;
};

template <>
struct Operand<const std::string&> {
  Operand(const Node* node, Frame& frame);
  const std::string& get() const { return held.string(); }
  Value held;
};

template <>
struct Operand<const Items&> {
  Operand(const Node* node, Frame& frame);
  const Items& get() const { return held; }
  Items held;
};

template <>
struct Operand<const Each&> {
  Operand(const Node* node, Frame& frame) : held(*node, frame) {}
  const Each& get() const { return held; }
  Each held;
};

template <>
struct Operand<Agent&> {
  Operand(const Node* node, Frame& frame) : held(node->agent(frame)) {
    if (held == nullptr) [[unlikely]]
      fail_on_operand({}, Kind::agent);
  }
  Agent& get() const { return *held; }
  Agent* held;
};

// T is the class that declares kKind. For a subclass of it, take the base and use dynamic_cast.
template <class T>
struct Operand<T&> {
  using Plain = std::remove_const_t<T>;
  Operand(const Node* node, Frame& frame) : held(node->value(frame)) {
    if (held.as<Plain>() == nullptr) [[unlikely]]
      fail_on_operand(held, Plain::kKind);
  }
  T& get() const { return static_cast<T&>(held.object()); }
  Value held;
};

// What the node of a function that returns T hands over.
template <class T>
using Returned =
    std::conditional_t<std::is_same_v<T, bool> || std::is_same_v<T, int> || std::is_same_v<T, double> ||
                           std::is_same_v<T, Point> || std::is_same_v<T, Agent*>,
                       T, Value>;

}  // namespace gamut::sim
