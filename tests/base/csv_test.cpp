#include "base/csv.h"

#include <gmock/gmock.h>

#include "base/decoding.h"
#include "base/error.h"

namespace gamut {
namespace {

using namespace std::string_view_literals;
using Rows = std::vector<std::vector<std::string>>;

Rows rows_of(std::string_view text, const CsvOptions& options = {}) {
  Rows rows;
  for (const CsvRow& row : parse_csv("t.csv", text, options).rows) rows.push_back(row.fields);
  return rows;
}

TEST(Decoding, EveryEncodingGivesTheSameText) {
  for (const std::string_view bytes :
       {"é€ ab\n"sv, "\xEF\xBB\xBFé€ ab\r\n"sv, "\xE9\x80 ab\r"sv, "\xFF\xFE\xE9\0\xAC\x20 \0a\0b\0\n\0"sv,
        "\xE9\0\xAC\x20 \0a\0b\0\r\0\n\0"sv, "\0\xE9\x20\xAC\0 \0a\0b\0\n"sv, "é\x80 ab\r\r\n"sv}) {
    EXPECT_EQ(decode_text(bytes), "é€ ab\n");
  }
  EXPECT_EQ(decode_text("\xFF\xFE\x3D\xD8\x00\xDE"sv), "😀");
}

TEST(Csv, GuessesTheSeparator) {
  const Rows expected = {{"a", "b"}, {"1", "2"}};
  for (const char* text : {"a,b\n1,2", "a;b\n\n1;2\n;\n", "a\tb\t\n1\t2\t\n", "a | b\n1 | 2\n",
                           "a  b\n 1 2 \n", "sep=:\na:b\n1:2", "\"a\", \"b\"\n1,\u00A02"}) {
    EXPECT_EQ(rows_of(text), expected) << text;
  }
  EXPECT_EQ(rows_of("1,5;2,5\n3,5;4,5"), (Rows{{"1,5", "2,5"}, {"3,5", "4,5"}}));
  EXPECT_EQ(rows_of("rain\n1,5\n2"), (Rows{{"rain"}, {"1,5"}, {"2"}}));
  EXPECT_EQ(rows_of("New York\nLos Angeles"), (Rows{{"New York"}, {"Los Angeles"}}));
}

TEST(Csv, AGivenSeparatorWins) { EXPECT_EQ(rows_of("a;b,c;d", {.separator = ","}), (Rows{{"a;b", "c;d"}})); }

TEST(Csv, KeepsLineNumbersAndFindsTitles) {
  const CsvTable table = parse_csv("t.csv", "Rates\n\na,b\n\"x\ny\",2\n3,4\n");
  EXPECT_EQ(table.title_rows(), 1);
  EXPECT_EQ(table.rows.back().line, 6);
}

TEST(Csv, NamesTheLineOfAnOpenQuote) {
  EXPECT_THAT([] { parse_csv("t.csv", "a,b\n\"1,2\n3,4"); },
              testing::Throws<ModelError>(
                  testing::ResultOf([](const ModelError& error) { return error.place().line; }, 2)));
}

TEST(Csv, ReadsNumbersAsPeopleWriteThem) {
  const CsvTable points = parse_csv("t.csv", "1.5,2");
  EXPECT_EQ(points.number("495."), 495);
  EXPECT_EQ(points.number(".84e-1"), 0.084);
  EXPECT_EQ(points.number("−1,200.5"), -1200.5);
  for (const char* text : {"", "-", "nan", "1e999", "1,5", "1.2.3", "0x10", "3 m"})
    EXPECT_EQ(points.number(text), std::nullopt);
  const CsvTable commas = parse_csv("t.csv", "0,5;1,250");
  EXPECT_EQ(commas.number("1,250"), 1.25);
  EXPECT_EQ(commas.number("1.200,5"), 1200.5);
}

TEST(Csv, WrittenFieldsReadBack) {
  for (const std::string text : {"a,b", "say \"hi\"", " padded ", "two\nlines", "=1+1", "'=x", "-5", "a;b"}) {
    const Rows rows = rows_of(csv_text_field(text) + ",end");
    EXPECT_EQ(without_formula_guard(rows.at(0).at(0)), text);
  }
  EXPECT_EQ(csv_text_field("=1+1"), "'=1+1");
  EXPECT_EQ(csv_text_field("-5"), "-5");
}

}  // namespace
}  // namespace gamut
