// The text of a model file, and places in it.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace gamut {

// A place as a reader sees it. It owns its text, so it can outlive the model.
struct Place {
  std::string file;  // empty when the place is not known
  int line = 0;      // from 1; 0 for a whole file
  int column = 0;    // from 1, in characters
  int width = 0;     // characters to underline
  std::string line_text;

  bool known() const { return !file.empty(); }
};

// A file's name and its text, in UTF-8 with "\n" line ends.
class Source {
 public:
  Source(std::string name, std::string text);

  const std::string& name() const { return name_; }
  const std::string& text() const { return text_; }
  Place place(std::uint32_t begin, std::uint32_t end) const;

 private:
  std::string name_;
  std::string text_;
  std::vector<std::uint32_t> line_starts_;
};

// A range of bytes in a source, which must outlive it.
struct Span {
  const Source* source = nullptr;
  std::uint32_t begin = 0;
  std::uint32_t end = 0;

  Place place() const { return source != nullptr ? source->place(begin, end) : Place{}; }
  std::string_view text() const;
  Span to(Span last) const { return {source, begin, last.end}; }
};

}  // namespace gamut
