// The CSV files of a run. Rows are written as they come, so memory does not grow with the cycles,
// and only ever whole, so a file is valid however the run ends. No text in them can be a formula.
#pragma once

#include <chrono>
#include <string>
#include <vector>

#include "output/chart_log.h"
#include "output/data/display.h"

namespace gamut::output {

class CsvFile {
 public:
  explicit CsvFile(std::string path) : path_(std::move(path)) {}

  bool is_empty() const { return !has_begun_ && waiting_.empty(); }
  void text(std::string_view text);
  void number(double number);  // nothing for NaN
  void end_row();
  void flush();

 private:
  std::string path_;
  std::string waiting_;
  bool has_begun_ = false;
  std::chrono::steady_clock::time_point flushed_ = std::chrono::steady_clock::now();
};

// A row of monitors.csv, after its header if it is the first.
void add_monitors(CsvFile& file, int cycle, const std::vector<Monitor>& monitors);

// A series chart with a `data` statement for each series has a column for each. Any other has a row
// for each point.
class ChartFile {
 public:
  explicit ChartFile(std::string path) : file_(std::move(path)) {}

  // The points that the last refresh added.
  void add_newest(int cycle, const ChartLog& log);
  // Adds the last state of whatever does not accumulate.
  void finish(int cycle, const ChartLog& log);

 private:
  void add_columns(const ChartLog& log);
  void add_point(int cycle, const ChartLog& log, const SeriesLog& series, const Sample& sample);
  void add_cells(int cycle, std::size_t row, const std::vector<double>& cells);

  CsvFile file_;
};

}  // namespace gamut::output
