// The facets of output statements, nearly all of which may be left out.
#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <vector>

#include "output/data/color.h"
#include "sim/library.h"

namespace gamut::output {

using sim::Frame;
using sim::Kind;
using sim::Point;
using sim::Value;

std::optional<Color> color_of(Frame& frame, const Value& value);

// One facet. Each function gives `otherwise`, or nothing, if the facet is absent or nil.
class Setting {
 public:
  Setting() = default;
  Setting(sim::Compiler& compiler, const model::Stmt& stmt, std::string_view name)
      : node_(compiler.facet(stmt, name)) {}

  explicit operator bool() const { return node_ != nullptr; }
  Value value(Frame& frame) const { return node_ != nullptr ? node_->value(frame) : Value(); }
  bool flag(Frame& frame, bool otherwise) const {
    return node_ != nullptr ? node_->boolean(frame) : otherwise;
  }
  std::optional<double> number(Frame& frame) const {
    return node_ != nullptr ? std::optional(node_->real(frame)) : std::nullopt;
  }
  std::optional<Point> point(Frame& frame) const;
  std::optional<Color> color(Frame& frame) const { return color_of(frame, value(frame)); }
  std::string text(Frame& frame) const;

 private:
  const sim::Node* node_ = nullptr;
};

// All the facets of a statement, for those that are read seldom enough to be looked up by name.
class Settings {
 public:
  Settings(sim::Compiler& compiler, const model::Stmt& stmt);

  Setting operator[](std::string_view name) const;

 private:
  std::vector<std::pair<std::string_view, Setting>> all_;
};

// The place among `choices` of a facet that is a word; a ModelError if it is none of them.
std::optional<int> choice(const model::Stmt& stmt, std::string_view facet,
                          std::initializer_list<std::string_view> choices);

// A name as it is written. A bare word stands for itself, even if a variable has that name too.
std::string written_name(const model::Stmt& stmt, std::string_view facet);

// Refuses a body with a statement other than these.
void require_only(const model::Stmt& stmt, std::initializer_list<std::string_view> keywords);

}  // namespace gamut::output
