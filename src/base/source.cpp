#include "base/source.h"

#include <algorithm>

namespace gamut {
namespace {

int characters_in(std::string_view text) {
  return static_cast<int>(std::ranges::count_if(text, [](char byte) { return (byte & 0xC0) != 0x80; }));
}

}  // namespace

Source::Source(std::string name, std::string text)
    : name_(std::move(name)), text_(std::move(text)), line_starts_{0} {
  for (std::size_t at = text_.find('\n'); at != std::string::npos; at = text_.find('\n', at + 1)) {
    line_starts_.push_back(static_cast<std::uint32_t>(at + 1));
  }
}

Place Source::place(std::uint32_t begin, std::uint32_t end) const {
  const auto next_line = std::ranges::upper_bound(line_starts_, begin);
  const std::uint32_t start = *(next_line - 1);
  std::string_view line = std::string_view(text_).substr(start);
  line = line.substr(0, line.find('\n'));
  const std::size_t offset = std::min<std::size_t>(begin - start, line.size());
  return {.file = name_,
          .line = static_cast<int>(next_line - line_starts_.begin()),
          .column = characters_in(line.substr(0, offset)) + 1,
          .width = std::max(1, characters_in(line.substr(offset, end > begin ? end - begin : 0))),
          .line_text = std::string(line)};
}

std::string_view Span::text() const {
  if (source == nullptr || end < begin) return {};
  return std::string_view(source->text()).substr(begin, end - begin);
}

}  // namespace gamut
