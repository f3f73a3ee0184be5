#include "markov/rates_file.h"

#include <gmock/gmock.h>

#include "base/error.h"

namespace gamut::markov {
namespace {

std::string refusal_of(std::string_view text) {
  try {
    rates_from(parse_csv("rates.csv", text));
  } catch (const ModelError& error) {
    return std::to_string(error.place().line) + ": " + error.what();
  }
  return "accepted";
}

}  // namespace

TEST(RatesFile, IsReadAsPeopleSaveIt) {
  for (const std::string_view text : {
           "A,B\n-0.5,0.25\n0.5,-0.25\n",
           "Weekly rates\n\nA;B\n-0,5;0,25\n\n0,5;-0,25",
           "to\\from\tA\tB\nA\t-0.5\t0.25\nB\t0.5\t-0.25\n",
           ",A,B\nB,1/2,-1/4\nA,-1/2,1/4\n",
           "\"A\",\"B\"\n\"A\",-0.5,0.25\n\"B\",0.5,-0.25\n",
           ",A,B\n0,-0.5,0.25\n1,0.5,-0.25\n",
       }) {
    const RateMatrix matrix = rates_from(parse_csv("rates.csv", text));
    EXPECT_THAT(matrix.names, testing::ElementsAre("A", "B")) << text;
    EXPECT_EQ(matrix.rates(1, 0), 0.5) << text;
    EXPECT_EQ(matrix.rates(0, 1), 0.25) << text;
  }
}

TEST(RatesFile, NamesWhatIsWrong) {
  for (const auto& [text, message] : std::initializer_list<std::pair<const char*, const char*>>{
           {"A,B\n1,1\n-1,-1", "3: the rate from 'A' to 'B' (row 2, column 1) is -1"},
           {"A,B\n-1,2\n1,-3",
            "3: column 2 ('B') sums to -1, but each column must sum to 0; its other rates call for -2"},
           {"A,B\n-1,1\n2,-2", "the transpose would pass"},
           {"A,B,C\n-1e9,0,0\n1e9,0,0\n0.5,0,0", "2: column 1 ('A') sums to 0.5"},
           {"-1,2\n1,-2", "1: the first row must name the compartments"},
           {"A,B\n-1,x\n1,0", "2: the rate from 'B' to 'A' is 'x'"},
           {"A,B\n-1,1/0\n1,0", "must be finite"},
           {"A,B,C\n-1,0,0\n1,0,0", "needs as many rows, but it has 2"},
           {"A,B\n-1,0\n1", "3: this row has 1 rates"},
           {"A,A\n-1,0\n1,0", "1: two compartments are named 'A'"},
           {",A,B\nA,-1,0\nA,1,0", "3: line 2 has the label 'A' too"},
           {",A,B\nA,-1,0\nC,1,0", "3: the row's label 'C' is not a name"},
           {"", "the file holds no rates"},
           {"A,B,C\n-0.666666667,,\n0.333333333,0,0\n0.333333333,0,0", "accepted"},
       }) {
    EXPECT_THAT(refusal_of(text), testing::HasSubstr(message));
  }
}

}  // namespace gamut::markov
