#include "base/csv.h"

#include <algorithm>
#include <charconv>
#include <map>
#include <span>

#include "base/decoding.h"
#include "base/error.h"

namespace gamut {
namespace {

constexpr std::size_t kRowsToGuessFrom = 200;
constexpr std::string_view kNoBreakSpace = "\u00A0";
constexpr std::string_view kNarrowSpace = "\u202F";
constexpr std::string_view kMinusSign = "\u2212";
constexpr std::string_view kNoSeparator = "\n";

bool is_digit(char byte) { return byte >= '0' && byte <= '9'; }

std::string_view trimmed(std::string_view text) {
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view blank : {std::string_view(" "), std::string_view("\t"), kNoBreakSpace}) {
      if (text.starts_with(blank)) text.remove_prefix(blank.size());
      if (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
  }
  return text;
}

// The length of the mark that starts `text` if it sets off a group of exactly three digits, or 0.
std::size_t group_mark(std::string_view text, char decimal_mark) {
  for (const std::string_view mark : {std::string_view(decimal_mark == '.' ? "," : "."),
                                      std::string_view(" "), kNoBreakSpace, kNarrowSpace}) {
    if (!text.starts_with(mark)) continue;
    const std::string_view group = text.substr(mark.size());
    if (std::ranges::find_if_not(group, is_digit) - group.begin() == 3) return mark.size();
  }
  return 0;
}

std::optional<double> plain_number(std::string_view text) {
  const std::size_t first = text.starts_with('-') ? 1 : 0;
  if (text.size() == first || !(is_digit(text[first]) || text[first] == '.')) return std::nullopt;
  double number = 0;
  const auto [end, failure] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (failure != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return number;
}

// East Asian keyboards type digits and signs in a full width, which lies at a fixed distance from ASCII.
std::string narrowed(std::string_view text) {
  std::string narrow;
  while (!text.empty()) {
    const auto [code, length] = first_character(text);
    append_utf8(narrow, code > 0xFF00 && code < 0xFF5F ? code - 0xFEE0 : code);
    text.remove_prefix(length);
  }
  return narrow;
}

std::optional<double> number_with(char decimal_mark, std::string_view text) {
  const std::string narrow = text.find("\xEF\xBC") != std::string_view::npos ? narrowed(text) : "";
  text = trimmed(narrow.empty() ? text : narrow);
  std::string plain;
  if (text.starts_with('-') || text.starts_with(kMinusSign)) plain = "-";
  if (!plain.empty() || text.starts_with('+')) text.remove_prefix(first_character(text).length);
  const auto leading = static_cast<std::size_t>(std::ranges::find_if_not(text, is_digit) - text.begin());
  const bool may_be_grouped = leading >= 1 && leading <= 3 && text[0] != '0';
  plain += text.substr(0, leading);
  text.remove_prefix(leading);
  while (may_be_grouped && group_mark(text, decimal_mark) != 0) {
    text.remove_prefix(group_mark(text, decimal_mark));
    plain += text.substr(0, 3);
    text.remove_prefix(3);
  }
  if (text.starts_with(decimal_mark)) {
    plain += '.';
    text.remove_prefix(1);
  } else if (!text.empty() && (text[0] | 0x20) != 'e') {
    return std::nullopt;
  }
  return plain_number(plain += text);
}

bool is_any_number(std::string_view text) { return number_with('.', text) || number_with(',', text); }

class RowReader {
 public:
  RowReader(std::string_view text, std::string_view separator, std::string_view quote)
      : text_(text), separator_(separator), quote_(quote) {}

  std::vector<CsvRow> rows(std::size_t most = std::string::npos) {
    std::vector<CsvRow> found;
    while (!text_.empty() && found.size() < most) {
      CsvRow row{.line = line_, .fields = {}};
      if (!found.empty()) row.fields.reserve(std::min(found.back().fields.size(), text_.size()));
      std::size_t filled = 0;
      do {
        row.fields.push_back(field());
        if (has_content_) filled = row.fields.size();
      } while (take_separator());
      skip(1);
      filled_width_ = std::max(filled_width_, filled);
      // A table that was copied from a chat or a README keeps its fences.
      if (filled > 0 && !row.fields[0].starts_with("```")) found.push_back(std::move(row));
    }
    return found;
  }

  // Up to the last column in which any row has text or quotes.
  std::size_t filled_width() const { return filled_width_; }
  int line_of_open_quote() const { return line_of_open_quote_; }

 private:
  void skip(std::size_t count) {
    const std::string_view skipped = text_.substr(0, count);
    line_ += static_cast<int>(std::ranges::count(skipped, '\n'));
    text_.remove_prefix(skipped.size());
  }

  bool at_row_end() const { return text_.empty() || text_[0] == '\n'; }
  bool at_blank() const { return text_.starts_with(' ') || text_.starts_with('\t'); }
  bool at_separator() const { return separator_ == " " ? at_blank() : text_.starts_with(separator_); }

  void skip_blanks() {
    while (at_blank() && (separator_ == " " || !at_separator())) text_.remove_prefix(1);
  }

  bool take_separator() {
    if (separator_ == " ") skip_blanks();
    if (at_row_end()) return false;
    if (separator_ != " ") text_.remove_prefix(separator_.size());
    return true;
  }

  std::string field() {
    has_content_ = false;
    skip_blanks();
    std::string content = !quote_.empty() && text_.starts_with(quote_) ? quoted() : "";
    const std::string_view start = text_;
    while (!at_row_end() && !at_separator()) text_.remove_prefix(1);
    const std::string_view bare = start.substr(0, start.size() - text_.size());
    if (!trimmed(bare).empty()) content += content.empty() ? trimmed(bare) : bare;
    has_content_ = has_content_ || !content.empty();
    return content;
  }

  std::string quoted() {
    const int opened_on = line_;
    has_content_ = true;
    std::string content;
    while (true) {
      skip(quote_.size());
      const std::size_t close = text_.find(quote_);
      content += text_.substr(0, close);
      skip(close);
      if (close == std::string_view::npos) line_of_open_quote_ = opened_on;
      skip(quote_.size());
      if (!text_.starts_with(quote_)) return content;
      content += quote_;
    }
  }

  std::string_view text_;
  std::string_view separator_;
  std::string_view quote_;
  int line_ = 1;
  int line_of_open_quote_ = 0;
  std::size_t filled_width_ = 0;
  bool has_content_ = false;  // of the last field
};

// The commonest number of fields, and how many rows have it.
std::pair<std::size_t, std::size_t> usual_width(std::span<const CsvRow> rows) {
  std::map<std::size_t, std::size_t> rows_by_width;
  for (const CsvRow& row : rows) ++rows_by_width[row.fields.size()];
  std::pair<std::size_t, std::size_t> usual;
  for (const auto& [width, count] : rows_by_width) {
    if (count >= usual.second) usual = {width, count};
  }
  return usual;
}

bool is_all_numbers(std::span<const CsvRow> rows) {
  return std::ranges::all_of(
      rows, [](const CsvRow& row) { return std::ranges::all_of(row.fields, is_any_number); });
}

// A name over numbers such as `0,5` is one column, though every comma could be a separator.
bool is_named_column(std::span<const CsvRow> lines) {
  if (lines.size() < 2) return false;
  const std::string& name = lines[0].fields[0];
  const auto is_number = [](const CsvRow& row) { return number_with(',', row.fields[0]).has_value(); };
  return name.find_first_of(",;\t|#") == std::string::npos && !is_any_number(name) &&
         std::ranges::all_of(lines.subspan(1), is_number);
}

// The separator that splits most rows alike. Commas come last, as they also stand in numbers and prose.
std::string_view guess_separator(std::string_view text, std::string_view quote) {
  const auto sample = [&](std::string_view separator) {
    return RowReader(text, separator, quote).rows(kRowsToGuessFrom);
  };
  const std::vector<CsvRow> lines = sample(kNoSeparator);
  if (is_named_column(lines)) return ";";
  std::string_view best;
  std::size_t best_count = 0;
  for (const std::string_view separator : {"\t", ";", "|", ","}) {
    const std::vector<CsvRow> rows = sample(separator);
    const auto [width, count] = usual_width(rows);
    // Rows of separators alone are blank, and the right separator must not lose by them.
    const std::size_t alike = count + lines.size() - std::min(rows.size(), lines.size());
    if (width < 2 || alike <= best_count) continue;
    best = separator;
    best_count = alike;
  }
  const std::vector<CsvRow> words = sample(" ");
  const auto [width, count] = usual_width(words);
  const bool are_spaced_numbers =
      width > 1 && is_all_numbers(std::span(words).subspan(words.size() > 1 ? 1 : 0));
  if (are_spaced_numbers && count > best_count) return " ";
  return best.empty() ? "," : best;
}

// Excel reads a first line `sep=;` as the separator. The line end stays, to keep the line numbers.
std::string_view take_declared_separator(std::string_view& text) {
  const std::string_view first_line = text.substr(0, text.find('\n'));
  const std::string_view line = first_line.substr(first_line.starts_with('"') ? 1 : 0);
  if (line.size() < 5 || !(line.starts_with("sep=") || line.starts_with("SEP="))) return "";
  const std::string_view separator = line.substr(4, 1);
  if (line.find_first_not_of(std::string(separator) + "\" ", 4) != std::string_view::npos) return "";
  text.remove_prefix(first_line.size());
  return separator;
}

// `1,250` reads both ways, so the fields that read only one way decide; failing those, a semicolon does.
bool shows_decimal_commas(const CsvTable& table) {
  bool only_with_comma = false;
  bool has_comma = false;
  for (const CsvRow& row : table.rows) {
    for (const std::string& field : row.fields) {
      if (field.find_first_of(".,") == std::string::npos) continue;
      const bool with_point = number_with('.', field).has_value();
      const bool with_comma = number_with(',', field).has_value();
      if (with_point && !with_comma) return false;
      only_with_comma = only_with_comma || (with_comma && !with_point);
      has_comma = has_comma || (with_comma && field.find(',') != std::string::npos);
    }
  }
  return only_with_comma || (has_comma && table.separator == ";");
}

bool looks_like_formula(std::string_view text) {
  const std::size_t first = text.find_first_not_of("' \t\r\n");
  return first != std::string_view::npos &&
         std::string_view("=+-@").find(text[first]) != std::string_view::npos &&
         !number_with('.', text.substr(first));
}

}  // namespace

std::optional<double> CsvTable::number(std::string_view field) const {
  if (has_decimal_commas) return number_with(',', field);
  const std::optional<double> plain = plain_number(field);
  return plain ? plain : number_with('.', field);
}

std::size_t CsvTable::title_rows() const {
  const std::size_t width = usual_width(rows).first;
  const auto is_title = [&](const CsvRow& row) {
    const std::size_t filled = row.fields.size() - std::ranges::count(row.fields, "");
    const std::string& first = row.fields[0];
    if (first.starts_with('#') && filled != width) return true;
    return width > 1 && filled == 1 && !first.empty() && !number(first);
  };
  const auto count = static_cast<std::size_t>(std::ranges::find_if_not(rows, is_title) - rows.begin());
  return count == rows.size() ? 0 : count;
}

CsvTable parse_csv(std::string name, std::string_view text, const CsvOptions& options) {
  CsvTable table;
  table.name = std::move(name);
  const std::string_view declared = take_declared_separator(text);
  table.separator = options.separator.empty() ? declared : options.separator;
  if (table.separator.empty()) table.separator = guess_separator(text, options.quote);
  RowReader reader(text, table.separator, options.quote);
  table.rows = reader.rows();
  if (reader.line_of_open_quote() != 0) {
    throw ModelError("a quote opened on this line is never closed",
                     table.place({reader.line_of_open_quote(), {}}));
  }
  for (CsvRow& row : table.rows) row.fields.resize(std::min(row.fields.size(), reader.filled_width()));
  table.has_decimal_commas = shows_decimal_commas(table);
  return table;
}

CsvTable read_csv(const std::string& path, const CsvOptions& options) {
  return parse_csv(path, read_text_file(path), options);
}

std::string csv_field(std::string_view text, std::string_view separator) {
  // Other separators are quoted too, or a reader might guess one of them.
  const bool is_plain = text.find_first_of("\",;|\t\r\n") == std::string_view::npos &&
                        text.find(separator) == std::string_view::npos && trimmed(text) == text;
  if (is_plain) return std::string(text);
  std::string quoted = "\"";
  for (const char byte : text) quoted.append(byte == '"' ? 2 : 1, byte);
  return quoted + '"';
}

std::string with_formula_guard(std::string_view text) {
  return (looks_like_formula(text) ? "'" : "") + std::string(text);
}

std::string csv_text_field(std::string_view text, std::string_view separator) {
  return csv_field(with_formula_guard(text), separator);
}

std::string_view without_formula_guard(std::string_view field) {
  return field.starts_with('\'') && looks_like_formula(field) ? field.substr(1) : field;
}

}  // namespace gamut
