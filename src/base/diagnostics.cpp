#include "base/diagnostics.h"

#include <algorithm>
#include <cctype>
#include <numeric>
#include <tuple>

#include <fmt/core.h>

namespace gamut {
namespace {

// Past this many, more findings only bury the first ones.
constexpr std::size_t kMostKept = 200;
constexpr int kContextColumns = 100;

// The source line around the place, and under it the marks. Tabs are kept so that both line up.
std::string excerpt(const Place& place) {
  std::string shown;
  std::string marks;
  int column = 0;
  for (const char byte : place.line_text) {
    const bool starts_character = (byte & 0xC0) != 0x80;
    column += starts_character ? 1 : 0;
    if (std::abs(column - place.column) > kContextColumns) continue;
    const bool is_control = static_cast<unsigned char>(byte) < ' ' && byte != '\t';
    shown += is_control ? '?' : byte;
    if (starts_character && column < place.column) marks += byte == '\t' ? '\t' : ' ';
  }
  marks += '^';
  marks.append(std::clamp(place.width - 1, 0, kContextColumns), '~');
  return fmt::format("{:>5} | {}\n      | {}\n", place.line, shown, marks);
}

// Edits to turn one name into the other, where a swap of neighbours is one and case is free.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  const auto same = [](unsigned char x, unsigned char y) { return std::tolower(x) == std::tolower(y); };
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<std::size_t> above = row;
  std::vector<std::size_t> two_above = row;
  for (std::size_t i = 1; i <= a.size(); ++i) {
    two_above.swap(above);
    above.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + (same(a[i - 1], b[j - 1]) ? 0 : 1)});
      if (i > 1 && j > 1 && same(a[i - 1], b[j - 2]) && same(a[i - 2], b[j - 1])) {
        row[j] = std::min(row[j], two_above[j - 2] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

std::string render(const Diagnostic& diagnostic) {
  const Place& place = diagnostic.place;
  const std::string text = fmt::format(
      "{}: {}\n", diagnostic.severity == Severity::error ? "error" : "warning", diagnostic.message);
  if (!place.known()) return "gamut: " + text;
  if (place.line == 0) return fmt::format("{}: {}", place.file, text);
  return fmt::format("{}:{}:{}: {}{}", place.file, place.line, place.column, text,
                     place.line_text.empty() ? "" : excerpt(place));
}

void Diagnostics::add(Diagnostic diagnostic) {
  const bool is_error = diagnostic.severity == Severity::error;
  error_count_ += is_error ? 1 : 0;
  if (found_.size() >= kMostKept && !(is_error && error_count_ == 1)) return;
  const auto repeats = [&](const Diagnostic& other) {
    return other.place.line == diagnostic.place.line && other.place.column == diagnostic.place.column &&
           other.place.file == diagnostic.place.file && other.message == diagnostic.message;
  };
  if (std::ranges::none_of(found_, repeats)) found_.push_back(std::move(diagnostic));
}

void Diagnostics::error(Span span, std::string message) {
  if (found_.size() >= kMostKept && has_errors()) {
    ++error_count_;
    return;
  }
  add({Severity::error, span.place(), std::move(message)});
}

void Diagnostics::warning(Span span, std::string message) {
  if (found_.size() < kMostKept) add({Severity::warning, span.place(), std::move(message)});
}

void Diagnostics::warn_once(Span span, std::string message) {
  if (std::ranges::find(found_, message, &Diagnostic::message) == found_.end()) {
    warning(span, std::move(message));
  }
}

std::vector<Diagnostic> Diagnostics::sorted() const {
  const auto position = [this](const Diagnostic& diagnostic) {
    const auto in_same_file = [&](const Diagnostic& other) {
      return other.place.file == diagnostic.place.file;
    };
    return std::tuple(std::ranges::find_if(found_, in_same_file), diagnostic.place.line,
                      diagnostic.place.column);
  };
  std::vector<Diagnostic> result = found_;
  std::ranges::stable_sort(result, {}, position);
  return result;
}

std::string did_you_mean(std::string_view name, std::span<const std::string> candidates) {
  const std::string* nearest = nullptr;
  std::size_t limit = name.size() < 3 ? 1 : std::min<std::size_t>(name.size() / 3, 3) + 1;
  for (const std::string& candidate : candidates) {
    const std::size_t gap = std::max(candidate.size(), name.size()) - std::min(candidate.size(), name.size());
    if (gap >= limit || candidate == name) continue;
    if (const std::size_t distance = edit_distance(name, candidate); distance < limit) {
      limit = distance;
      nearest = &candidate;
    }
  }
  return nearest != nullptr ? fmt::format("; did you mean '{}'?", *nearest) : "";
}

}  // namespace gamut
