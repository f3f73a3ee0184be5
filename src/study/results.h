// A study's table, a row for each run, and the plots of it. Rows go to their files as they come, and the
// plots are of a bounded sample, so memory does not grow with the runs.
#pragma once

#include "base/random_stream.h"
#include "output/csv_files.h"
#include "output/report.h"
#include "study/job.h"
#include "study/moments.h"

namespace gamut::study {

class Results {
 public:
  struct Columns {
    std::vector<std::string> parameters;
    std::vector<std::string> measures;
    bool has_fitness = false;
  };

  // Either path may be empty. The second is a method's `results:`, which has only parameters and measures.
  Results(Columns columns, const std::string& table_path, const std::string& raw_path);

  void add(const Job& job, std::int64_t set, int repeat, const std::vector<Cell>& parameters);
  void flush();
  std::vector<output::Section> sections() const;

 private:
  struct Sampled {
    std::int64_t run = 0;
    std::vector<Cell> parameters;
    std::vector<double> numbers;  // in step with `plotted_`
  };

  void add_headers();
  void add_to_sample(Sampled row);
  output::Table summary() const;
  bool is_worth_a_plot(std::size_t measure) const;
  std::vector<output::Block> plots() const;
  output::Chart plot(std::size_t measure, std::optional<std::size_t> parameter) const;
  std::optional<output::Chart> heatmap(std::size_t measure, std::size_t across, std::size_t down) const;

  Columns columns_;
  std::optional<output::CsvFile> table_;
  std::optional<output::CsvFile> raw_;
  std::vector<std::string> plotted_;  // the fitness, if there is one, and the measures
  std::vector<Moments> moments_;
  std::int64_t finished_ = 0;
  std::vector<Sampled> sample_;
  RandomStream random_;
  output::Table failures_{.columns = {"run", "seed", "parameters", "error"}};
};

// "beta = 0.3, gamma = 0.1"
std::string described(const std::vector<std::string>& names, const std::vector<Cell>& values);

// As CSV, or as aligned text if the path ends in ".txt".
void write_table(const std::string& path, const output::Table& table);
// For reading: numbers have six digits.
output::Table rounded(output::Table table);

}  // namespace gamut::study
