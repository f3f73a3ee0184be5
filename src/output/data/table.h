// A table of texts.
#pragma once

#include <string>
#include <vector>

namespace gamut::output {

struct Table {
  std::string title{};
  std::vector<std::string> columns{};
  std::vector<std::vector<std::string>> rows{};  // columns of numbers are aligned as such
};

// The text, cut short if it is too long for a cell or a monitor.
inline std::string abridged(const std::string& text, std::size_t most = 300) {
  if (text.size() <= most) return text;
  while (most > 0 && (text[most] & 0xC0) == 0x80) --most;  // not inside a character
  return text.substr(0, most) + "…";
}

}  // namespace gamut::output
