#include "base/number_text.h"

#include <array>
#include <charconv>
#include <cmath>
#include <string_view>

namespace gamut {
namespace {

template <class... Format>
std::string digits(double number, Format... format) {
  std::array<char, 400> buffer;
  return {buffer.data(), std::to_chars(buffer.begin(), buffer.end(), number, format...).ptr};
}

std::string with_point(std::string text) {
  if (text.find('.') == std::string::npos) text += ".0";
  return text;
}

}  // namespace

std::string float_text(double number) {
  if (std::isnan(number)) return "NaN";
  if (std::isinf(number)) return number > 0 ? "Infinity" : "-Infinity";
  const double size = std::abs(number);
  if (size == 0 || (size >= 1e-3 && size < 1e7)) return with_point(digits(number, std::chars_format::fixed));
  const std::string text = digits(number, std::chars_format::scientific);
  const std::size_t mark = text.find('e');
  return with_point(text.substr(0, mark)) + "E" + std::to_string(std::stoi(text.substr(mark + 1)));
}

std::string plain_float_text(double number) {
  constexpr int kDecimals = 17;
  if (std::isnan(number)) return "#nan";
  if (std::isinf(number)) return number > 0 ? "#infinity" : "-#infinity";
  if (std::abs(number) >= 1e16) {
    // Past the shortest digits come zeros, not the digits of the binary value.
    std::string text = digits(number, std::chars_format::scientific);
    const std::size_t mark = text.find('e');
    const std::size_t length = std::stoul(text.substr(mark + 1)) + (number < 0 ? 2 : 1);
    text.resize(mark);
    std::erase(text, '.');
    text.resize(length, '0');
    return with_point(text);
  }
  std::string text = with_point(digits(number, std::chars_format::fixed));
  if (text.size() - text.find('.') - 1 <= kDecimals) return text;
  text = digits(number, std::chars_format::fixed, kDecimals);
  while (text.back() == '0' && text[text.size() - 2] != '.') text.pop_back();
  return text;
}

}  // namespace gamut
