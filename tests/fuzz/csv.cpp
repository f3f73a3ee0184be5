// Any bytes, taken for a CSV file, must give a table or a ModelError; and its fields must read back as they
// are written.
#include "base/csv.h"

#include <cmath>
#include <cstdint>

#include "base/decoding.h"
#include "base/error.h"

namespace gamut {
namespace {

void require(bool condition) {
  if (!condition) __builtin_trap();
}

void check_field(const CsvTable& table, const std::string& field) {
  require(std::isfinite(table.number(field).value_or(0)));
  const CsvTable written =
      parse_csv("written.csv", "first," + csv_field(field) + ",last\n", {.separator = ","});
  require(written.rows.size() == 1 && written.rows[0].fields.size() == 3 &&
          written.rows[0].fields[1] == field);
}

void check_table(const std::string& text, const CsvOptions& options) {
  CsvTable table;
  try {
    table = parse_csv("fuzzed.csv", text, options);
  } catch (const ModelError& error) {
    return require(error.place().known());
  }
  require(table.title_rows() <= table.rows.size());
  for (const CsvRow& row : table.rows) {
    for (const std::string& field : row.fields) check_field(table, field);
  }
}

}  // namespace
}  // namespace gamut

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const char* const separators[] = {"", "", "", ";", " ", "::"};
  const std::string text = gamut::decode_text({reinterpret_cast<const char*>(data), size});
  gamut::check_table(text, {separators[size % std::size(separators)], size % 7 == 0 ? "" : "\""});
  return 0;
}
