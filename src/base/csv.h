// CSV as spreadsheets and people write it, and fields that are safe to write into it.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/source.h"

namespace gamut {

struct CsvOptions {
  std::string separator;     // guessed if empty; " " stands for any run of blanks
  std::string quote = "\"";  // none if empty
};

struct CsvRow {
  int line = 0;  // where it starts in the file, from 1
  std::vector<std::string> fields;
};

// Blank rows, a `sep=` line, blanks around fields and empty columns at the right are left out. Rows
// keep their own lengths: the caller pads a short one or names its line.
struct CsvTable {
  std::string name;
  std::string separator;
  bool has_decimal_commas = false;
  std::vector<CsvRow> rows;

  // The finite number in a field, such as `495.`, `.84e-1`, `1 200` or, with decimal commas, `0,5`.
  std::optional<double> number(std::string_view field) const;
  // How many rows at the top are a title or a `#` comment, and no part of the table under them.
  std::size_t title_rows() const;
  Place place(const CsvRow& row) const { return {name, row.line, 1, 1, ""}; }
};

// Both throw a ModelError for a quote that is never closed. The text is as decode_text gives it.
CsvTable parse_csv(std::string name, std::string_view text, const CsvOptions& options = {});
CsvTable read_csv(const std::string& path, const CsvOptions& options = {});

// The field, in quotes if it would not read back without them.
std::string csv_field(std::string_view text, std::string_view separator = ",");
// Text that a spreadsheet would run as a formula gets an apostrophe in front.
std::string with_formula_guard(std::string_view text);
// Both of those.
std::string csv_text_field(std::string_view text, std::string_view separator = ",");
// The text that csv_text_field was given, for a field as it has been read.
std::string_view without_formula_guard(std::string_view field);

}  // namespace gamut
