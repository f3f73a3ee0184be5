#include "output/csv_files.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "base/csv.h"
#include "base/files.h"

namespace gamut::output {
namespace {

constexpr std::size_t kMostWaitingBytes = 1 << 16;
constexpr std::chrono::seconds kLongestWait{1};

bool has_columns(const ChartLog& log, bool accumulates) {
  return log.type == ChartType::series && log.has_fixed_series &&
         std::all_of(log.series.begin(), log.series.end(), [&](const SeriesLog& series) {
           return series.accumulates.value_or(accumulates) == accumulates;
         });
}

void add_header(CsvFile& file, const ChartLog& log) {
  file.text(log.x_name);
  for (const SeriesLog& series : log.series) file.text(series.look.name);
  file.end_row();
}

void add_header(CsvFile& file, std::initializer_list<const char*> names) {
  for (const char* name : names) file.text(name);
}

}  // namespace

void CsvFile::text(std::string_view text) { waiting_.append(csv_text_field(text)).push_back(','); }

void CsvFile::number(double number) {
  std::array<char, 32> digits{};
  const bool is_whole = std::abs(number) < 1e15 && number == std::trunc(number);
  char* end = is_whole ? std::to_chars(digits.begin(), digits.end(), static_cast<std::int64_t>(number)).ptr
                       : std::to_chars(digits.begin(), digits.end(), number).ptr;
  if (!std::isnan(number)) waiting_.append(digits.begin(), end);
  waiting_ += ',';
}

void CsvFile::end_row() {
  waiting_.back() = '\n';
  if (waiting_.size() > kMostWaitingBytes || std::chrono::steady_clock::now() - flushed_ > kLongestWait)
    flush();
}

void CsvFile::flush() {
  if (waiting_.empty()) return;
  (has_begun_ ? append_file : write_file)(path_, waiting_);
  has_begun_ = true;
  waiting_.clear();
  flushed_ = std::chrono::steady_clock::now();
}

void add_monitors(CsvFile& file, int cycle, const std::vector<Monitor>& monitors) {
  if (file.is_empty()) {
    file.text("cycle");
    for (const Monitor& monitor : monitors) file.text(monitor.name);
    file.end_row();
  }
  file.number(cycle);
  for (const Monitor& monitor : monitors) {
    if (monitor.number) {
      file.number(*monitor.number);
    } else {
      file.text(monitor.text);
    }
  }
  file.end_row();
}

void ChartFile::add_newest(int cycle, const ChartLog& log) {
  if (!log.accumulates()) return;
  if (!has_columns(log, true)) {
    for (const SeriesLog& series : log.series) {
      if (series.newest) add_point(cycle, log, series, *series.newest);
      if (!series.rows.empty() && series.accumulates.value_or(false))
        add_cells(cycle, log.refreshes - 1, series.rows.back());
    }
    return;
  }
  if (file_.is_empty()) add_header(file_, log);
  file_.number(log.x);
  for (const SeriesLog& series : log.series) file_.number(series.newest ? series.newest->y : kGap);
  file_.end_row();
}

void ChartFile::finish(int cycle, const ChartLog& log) {
  if (has_columns(log, false) && !log.series.empty()) {
    add_columns(log);
  } else {
    for (const SeriesLog& series : log.series) {
      if (series.accumulates.value_or(false)) continue;
      for (const Sample& sample : series.samples) add_point(cycle, log, series, sample);
      for (std::size_t row = 0; row < series.rows.size(); ++row) add_cells(cycle, row, series.rows[row]);
    }
  }
  file_.flush();
}

void ChartFile::add_columns(const ChartLog& log) {
  add_header(file_, log);
  const auto is_shorter = [](const SeriesLog& a, const SeriesLog& b) {
    return a.samples.size() < b.samples.size();
  };
  const std::vector<Sample>& longest =
      std::max_element(log.series.begin(), log.series.end(), is_shorter)->samples;
  for (std::size_t row = 0; row < longest.size(); ++row) {
    file_.number(longest[row].x);
    for (const SeriesLog& series : log.series)
      file_.number(row < series.samples.size() ? series.samples[row].y : kGap);
    file_.end_row();
  }
}

void ChartFile::add_point(int cycle, const ChartLog& log, const SeriesLog& series, const Sample& sample) {
  const bool are_boxes = log.type == ChartType::box_whisker;
  if (file_.is_empty()) {
    add_header(file_,
               {"cycle", "series", log.has_categories() ? "category" : "x", are_boxes ? "median" : "y"});
    if (are_boxes) add_header(file_, {"mean", "q1", "q3", "min", "max"});
    file_.end_row();
  }
  file_.number(cycle);
  file_.text(series.look.name);
  if (log.has_categories() && !series.accumulates.value_or(false) &&
      sample.x < static_cast<double>(log.listed_labels.size())) {
    file_.text(log.listed_labels[static_cast<std::size_t>(sample.x)]);
  } else {
    file_.number(sample.x);
  }
  file_.number(sample.y);
  if (are_boxes) {
    const Box box = sample.box ? *sample.box : Box{kGap, kGap, kGap, kGap, kGap, kGap};
    for (const double number : {box.mean, box.lower_quartile, box.upper_quartile, box.min, box.max})
      file_.number(number);
  }
  file_.end_row();
}

void ChartFile::add_cells(int cycle, std::size_t row, const std::vector<double>& cells) {
  if (file_.is_empty()) {
    add_header(file_, {"cycle", "x", "y", "value"});
    file_.end_row();
  }
  for (std::size_t column = 0; column < cells.size(); ++column) {
    for (const double number :
         {static_cast<double>(cycle), static_cast<double>(column), static_cast<double>(row), cells[column]})
      file_.number(number);
    file_.end_row();
  }
}

}  // namespace gamut::output
