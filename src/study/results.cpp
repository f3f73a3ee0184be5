#include "study/results.h"

#include <algorithm>
#include <map>

#include "base/csv.h"
#include "base/files.h"

namespace gamut::study {
namespace {

using output::Chart;

constexpr std::size_t kMostSampled = 2500;
constexpr std::size_t kMostPlots = 24;
constexpr std::size_t kMostFailuresShown = 20;

void add_cells(output::CsvFile& file, const std::vector<Cell>& cells, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) {
    const Cell& cell = i < cells.size() ? cells[i] : Cell();
    cell.text.empty() ? file.number(cell.number) : file.text(cell.text);
  }
}

std::string shown(double number) { return std::isnan(number) ? "" : fmt::format("{:.6g}", number); }
std::string shown(const Cell& cell) {
  return cell.text.empty() ? shown(cell.number) : output::abridged(cell.text, 40);
}

std::optional<double> number_in(const std::string& text) {
  char* end = nullptr;
  const double number = std::strtod(text.c_str(), &end);
  return !text.empty() && *end == '\0' && std::isfinite(number) ? std::optional(number) : std::nullopt;
}

std::string one_line(const Diagnostic& fault) {
  const Place& place = fault.place;
  return place.known() ? fmt::format("{}:{}:{}: {}", place.file, place.line, place.column, fault.message)
                       : fault.message;
}

// The distinct values of a parameter: numbers in order, and texts as they first come.
template <class Rows>
std::vector<Cell> levels_of(const Rows& rows, std::size_t parameter) {
  std::map<std::pair<double, std::string>, bool> seen;
  std::vector<Cell> levels;
  for (const auto& row : rows) {
    const Cell& cell = row.parameters[parameter];
    if (seen.try_emplace({std::isnan(cell.number) ? HUGE_VAL : cell.number, cell.text}).second)
      levels.push_back(cell);
  }
  if (std::ranges::none_of(levels, [](const Cell& cell) { return std::isnan(cell.number); }))
    std::ranges::sort(levels, {}, &Cell::number);
  return levels;
}

std::size_t place_among(const std::vector<Cell>& levels, const Cell& cell) {
  const auto is_it = [&](const Cell& level) {
    return level.text == cell.text &&
           (level.number == cell.number || (std::isnan(level.number) && std::isnan(cell.number)));
  };
  return std::ranges::find_if(levels, is_it) - levels.begin();
}

std::vector<std::string> names_of(const std::vector<Cell>& levels) {
  std::vector<std::string> names;
  for (const Cell& level : levels) names.push_back(shown(level));
  return names;
}

}  // namespace

Results::Results(Columns columns, const std::string& table_path, const std::string& raw_path)
    : columns_(std::move(columns)), plotted_(columns_.measures) {
  if (columns_.has_fitness) plotted_.insert(plotted_.begin(), "fitness");
  moments_.resize(plotted_.size());
  if (!table_path.empty()) table_.emplace(table_path);
  if (!raw_path.empty()) raw_.emplace(raw_path);
  add_headers();
}

void Results::add_headers() {
  if (raw_) {
    for (const std::string& name : columns_.parameters) raw_->text(name);
    for (const std::string& name : columns_.measures) raw_->text(name);
    raw_->end_row();
  }
  if (!table_) return;
  // The model's names come first.
  const auto add_own = [&](const std::string& name) {
    const bool is_taken =
        std::ranges::count(columns_.parameters, name) + std::ranges::count(columns_.measures, name) > 0;
    table_->text(is_taken ? "study_" + name : name);
  };
  for (const char* name : {"run", "set", "repeat", "seed"}) add_own(name);
  for (const std::string& name : columns_.parameters) table_->text(name);
  add_own("cycle");
  if (columns_.has_fitness) add_own("fitness");
  for (const std::string& name : columns_.measures) table_->text(name);
  for (const char* name : {"status", "error"}) add_own(name);
  table_->end_row();
}

void Results::add(const Job& job, std::int64_t set, int repeat, const std::vector<Cell>& parameters) {
  const Outcome& outcome = job.outcome;
  if (raw_) {
    add_cells(*raw_, parameters, parameters.size());
    add_cells(*raw_, outcome.cells, columns_.measures.size());
    raw_->end_row();
  }
  if (!table_) return;
  for (const std::int64_t number : {job.run, set, std::int64_t{repeat}})
    table_->number(static_cast<double>(number));
  table_->number(outcome.seed);
  add_cells(*table_, parameters, parameters.size());
  table_->number(outcome.cycles);
  if (columns_.has_fitness) table_->number(outcome.fitness);
  add_cells(*table_, outcome.cells, columns_.measures.size());
  table_->text(outcome.fault ? "failed" : "ok");
  table_->text(outcome.fault ? one_line(*outcome.fault) : "");
  table_->end_row();

  if (!outcome.fault) {
    Sampled row{job.run, parameters, {}};
    if (columns_.has_fitness) row.numbers.push_back(outcome.fitness);
    for (const Cell& cell : outcome.cells) row.numbers.push_back(cell.number);
    add_to_sample(std::move(row));
  } else if (failures_.rows.size() < kMostFailuresShown) {
    failures_.rows.push_back({std::to_string(job.run), fmt::format("{}", outcome.seed),
                              described(columns_.parameters, parameters),
                              output::abridged(one_line(*outcome.fault))});
  }
}

// Every run has the same chance to be in the sample.
void Results::add_to_sample(Sampled row) {
  for (std::size_t i = 0; i < moments_.size(); ++i) {
    if (std::isfinite(row.numbers[i])) moments_[i].add(row.numbers[i]);
  }
  const auto place = static_cast<std::size_t>(random_.uniform() * static_cast<double>(++finished_));
  if (sample_.size() < kMostSampled) {
    sample_.push_back(std::move(row));
  } else if (place < kMostSampled) {
    sample_[place] = std::move(row);
  }
}

void Results::flush() {
  if (table_) table_->flush();
  if (raw_) raw_->flush();
}

output::Table Results::summary() const {
  output::Table table{.title = "Over all runs", .columns = {"", "mean", "deviation", "least", "most"}};
  for (std::size_t i = 0; i < plotted_.size(); ++i) {
    const Moments& of = moments_[i];
    if (!std::isnan(of.mean()))
      table.rows.push_back(
          {plotted_[i], shown(of.mean()), shown(of.deviation()), shown(of.least()), shown(of.most())});
  }
  return table;
}

// Against a parameter, or else against the number of the run. Where values recur, a line joins their means.
Chart Results::plot(std::size_t measure, std::optional<std::size_t> parameter) const {
  const std::string across = parameter ? columns_.parameters[*parameter] : "run";
  Chart chart{.title = plotted_[measure] + " by " + across,
              .x = {.label = across},
              .y = {.label = plotted_[measure]}};
  const std::vector<Cell> levels = parameter ? levels_of(sample_, *parameter) : std::vector<Cell>();
  const bool are_named = std::ranges::any_of(
      levels, [](const Cell& cell) { return !cell.text.empty() || std::isnan(cell.number); });
  if (are_named) chart.x.categories = names_of(levels);
  const auto x_of = [&](std::size_t level) {
    return are_named ? static_cast<double>(level) : levels[level].number;
  };

  output::Series runs{
      .name = "Runs", .style = output::Style::dots, .color = output::palette_color(0).faded(0.6)};
  std::vector<Moments> groups(levels.size());
  for (const Sampled& row : sample_) {
    const std::size_t level = parameter ? place_among(levels, row.parameters[*parameter]) : 0;
    runs.x.push_back(parameter ? x_of(level) : static_cast<double>(row.run));
    runs.y.push_back(row.numbers[measure]);
    if (parameter && std::isfinite(runs.y.back())) groups[level].add(runs.y.back());
  }
  chart.series = {std::move(runs)};
  chart.legend = parameter && 2 * levels.size() <= sample_.size() && !columns_.has_fitness;
  if (!chart.legend) return chart;
  output::Series& means = chart.series.emplace_back(output::Series{.name = "Mean", .thickness = 1.5});
  for (std::size_t level = 0; level < levels.size(); ++level) {
    means.x.push_back(x_of(level));
    means.y.push_back(groups[level].mean());
  }
  return chart;
}

// Only if the runs cover most of a grid.
std::optional<Chart> Results::heatmap(std::size_t measure, std::size_t across, std::size_t down) const {
  const std::vector<Cell> columns = levels_of(sample_, across);
  std::vector<Cell> rows = levels_of(sample_, down);
  if (2 * sample_.size() <= columns.size() * rows.size() || std::cmp_less(sample_.size(), finished_))
    return std::nullopt;
  std::ranges::reverse(rows);
  std::vector<std::vector<Moments>> groups(rows.size(), std::vector<Moments>(columns.size()));
  for (const Sampled& row : sample_)
    groups[place_among(rows, row.parameters[down])][place_among(columns, row.parameters[across])].add(
        row.numbers[measure]);
  Chart chart{.kind = output::ChartKind::heatmap,
              .title = "Mean of " + plotted_[measure],
              .x = {.label = columns_.parameters[across], .categories = names_of(columns)},
              .y = {.label = columns_.parameters[down], .categories = names_of(rows)}};
  for (const std::vector<Moments>& row : groups) {
    chart.cells.emplace_back();
    for (const Moments& group : row) chart.cells.back().push_back(group.mean());
  }
  return chart;
}

// Not if it is constant, or only another name for an earlier one, as a monitor often is.
bool Results::is_worth_a_plot(std::size_t measure) const {
  for (std::size_t earlier = 0; earlier < measure; ++earlier) {
    const auto agrees = [&](const Sampled& row) { return row.numbers[earlier] == row.numbers[measure]; };
    if (std::ranges::all_of(sample_, agrees)) return false;
  }
  return moments_[measure].least() < moments_[measure].most();
}

std::vector<output::Block> Results::plots() const {
  std::vector<std::size_t> varying;
  for (std::size_t i = 0; i < columns_.parameters.size(); ++i) {
    if (levels_of(sample_, i).size() > 1) varying.push_back(i);
  }
  std::vector<output::Block> plots;
  for (std::size_t measure = 0; measure < plotted_.size() && plots.size() < kMostPlots; ++measure) {
    if (!is_worth_a_plot(measure)) continue;
    if (varying.empty()) plots.emplace_back(plot(measure, std::nullopt));
    for (const std::size_t parameter : varying) plots.emplace_back(plot(measure, parameter));
    if (varying.size() != 2) continue;
    if (std::optional<Chart> map = heatmap(measure, varying[0], varying[1]))
      plots.emplace_back(*std::move(map));
  }
  return plots;
}

std::vector<output::Section> Results::sections() const {
  std::vector<output::Section> sections;
  if (!failures_.rows.empty()) {
    const bool is_cut = failures_.rows.size() == kMostFailuresShown;
    sections.push_back({"Failed runs", is_cut ? "The first of them; results.csv has all." : "", {failures_}});
  }
  output::Section results{"Results", "Values at the end of each run; results.csv has them all.", plots()};
  if (std::cmp_less(sample_.size(), finished_))
    results.text += fmt::format(" The plots show {} runs drawn at random.", sample_.size());
  if (output::Table table = summary(); !table.rows.empty()) results.blocks.emplace_back(std::move(table));
  sections.push_back(std::move(results));
  return sections;
}

std::string described(const std::vector<std::string>& names, const std::vector<Cell>& values) {
  std::string text;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const Cell& value = values[i];
    if (value.text.empty() && std::isnan(value.number)) continue;
    text += fmt::format("{}{} = {}", text.empty() ? "" : ", ", names[i],
                        value.text.empty() ? fmt::format("{}", value.number) : output::abridged(value.text));
  }
  return text;
}

void write_table(const std::string& path, const output::Table& table) {
  const bool is_for_reading = path.ends_with(".txt");
  std::vector<std::vector<std::string>> rows = is_for_reading ? rounded(table).rows : table.rows;
  rows.insert(rows.begin(), table.columns);
  std::string text;
  for (const std::vector<std::string>& row : rows) {
    for (const std::string& cell : row) {
      text += is_for_reading ? fmt::format("{:<24} ", cell)
                             : (number_in(cell) ? cell : csv_text_field(cell)) + ",";
    }
    text.back() = '\n';
  }
  write_file(path, text);
}

output::Table rounded(output::Table table) {
  for (std::vector<std::string>& row : table.rows) {
    for (std::string& cell : row) {
      if (const std::optional<double> number = number_in(cell)) cell = shown(*number);
    }
  }
  return table;
}

}  // namespace gamut::study
