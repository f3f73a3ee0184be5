// A typeface with its size and style.
#pragma once

#include <string>

#include "sim/value.h"

namespace gamut::sim {

class Font final : public Object {
 public:
  static constexpr Kind kKind = Kind::font;
  static constexpr int kBold = 1;
  static constexpr int kItalic = 2;

  Font(std::string name, int size, int style)
      : Object(kKind), name(std::move(name)), size(size), style(style) {}

  bool is_bold() const { return (style & kBold) != 0; }
  bool is_italic() const { return (style & kItalic) != 0; }

  std::string text(Style) const override {
    const std::string look = std::string(is_bold() ? "bold" : "") + (is_italic() ? "italic" : "");
    return name + "-" + (look.empty() ? "plain" : look) + "-" + std::to_string(size);
  }
  bool equals(const Object& other) const override { return text(Style::plain) == other.text(Style::plain); }
  std::size_t hash() const override { return size; }
  double number() const override { return size; }

  const std::string name;
  const int size;
  const int style;
};

}  // namespace gamut::sim
