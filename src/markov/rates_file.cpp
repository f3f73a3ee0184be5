#include "markov/rates_file.h"

#include <algorithm>

#include "base/error.h"

namespace gamut::markov {
namespace {

class RatesReader {
 public:
  explicit RatesReader(const CsvTable& table) : table_(table) {}

  RateMatrix read() {
    const std::span<const CsvRow> rows = std::span(table_.rows).subspan(table_.title_rows());
    if (rows.empty()) throw ModelError("the file holds no rates", table_.place({1, {}}));
    const std::span<const CsvRow> body = rows.subspan(1);
    labelled_ = has_labels(rows[0], body);
    read_names(rows[0], body);
    const int size = static_cast<int>(matrix_.names.size());
    if (std::ssize(body) != size) refuse_row_count(rows);
    for (const std::string& name : matrix_.names) {
      if (std::ranges::count(matrix_.names, name) > 1)
        refuse(rows[0], "two compartments are named '" + name + "'");
    }
    matrix_.rates.reset(size);
    rows_.assign(size, nullptr);
    for (int position = 0; position < size; ++position) read_row(body[position], position);
    if (const auto fault = find_fault(matrix_)) refuse(*rows_[fault->to], fault->message);
    return std::move(matrix_);
  }

 private:
  [[noreturn]] void refuse(const CsvRow& row, const std::string& message) const {
    throw ModelError(message, table_.place(row));
  }

  [[noreturn]] void refuse_row_count(std::span<const CsvRow> rows) const {
    const auto is_rate = [&](const std::string& field) { return rate_in(field).has_value(); };
    if (rows.size() == matrix_.names.size() &&
        std::all_of(matrix_.names.begin(), matrix_.names.end(), is_rate)) {
      refuse(rows[0], "the first row must name the compartments, as in S,I,R");
    }
    refuse(rows[std::min(rows.size() - 1, matrix_.names.size() + 1)],
           fmt::format("line {} names {} compartments, so the matrix needs as many rows, but it has {}",
                       rows[0].line, matrix_.names.size(), rows.size() - 1));
  }

  std::optional<double> rate_in(std::string_view field) const {
    if (field.empty()) return 0;
    const std::size_t bar = field.find('/');
    if (bar == std::string_view::npos) return table_.number(field);
    const std::optional<double> above = table_.number(field.substr(0, bar));
    const std::optional<double> below = table_.number(field.substr(bar + 1));
    return above && below ? std::optional(*above / *below) : std::nullopt;
  }

  // Labels may be numbers, so a column more than there are rows also tells of them.
  bool has_labels(const CsvRow& header, std::span<const CsvRow> body) const {
    const auto starts_with_text = [&](const CsvRow& row) { return !rate_in(row.fields[0]); };
    const auto starts_with_name = [&](const CsvRow& row) {
      return row.fields.size() == body.size() + 1 && std::ranges::count(header.fields, row.fields[0]) > 0;
    };
    return header.fields[0].empty() || 2 * std::ranges::count_if(body, starts_with_text) > std::ssize(body) ||
           (!body.empty() && std::ranges::all_of(body, starts_with_name));
  }

  void read_names(const CsvRow& header, std::span<const CsvRow> body) {
    std::span<const std::string> names = header.fields;
    while (names.size() > 1 && names.back().empty()) names = names.first(names.size() - 1);
    // R's write.table leaves out the cell above the labels.
    const bool lacks_corner = !body.empty() && !names[0].empty() && body[0].fields.size() > names.size();
    if (labelled_ && !lacks_corner) names = names.subspan(1);
    if (names.empty()) refuse(header, "the first row must name the compartments, as in S,I,R");
    if (names.size() > kMostDenseCompartments) {
      refuse(header, fmt::format("{} compartments are more than the limit of {}", names.size(),
                                 kMostDenseCompartments));
    }
    for (const std::string& field : names) {
      const std::string name(without_formula_guard(field));
      if (name.empty()) refuse(header, fmt::format("compartment {} has no name", matrix_.names.size() + 1));
      matrix_.names.push_back(name);
    }
  }

  int compartment_labelled(const CsvRow& row) const {
    const std::string_view label = without_formula_guard(row.fields[0]);
    const auto named = std::ranges::find(matrix_.names, label);
    if (named == matrix_.names.end()) {
      refuse(row, fmt::format("the row's label '{}' is not a name in the first row{}", label,
                              did_you_mean(label, matrix_.names)));
    }
    const auto to = static_cast<int>(named - matrix_.names.begin());
    if (rows_[to] != nullptr)
      refuse(row, fmt::format("line {} has the label '{}' too", rows_[to]->line, label));
    return to;
  }

  // pandas numbers the rows from 0, and R from 1.
  bool is_row_number(const std::string& label, int position) const {
    return (label == std::to_string(position) || label == std::to_string(position + 1)) &&
           std::ranges::none_of(matrix_.names,
                                [&](const std::string& name) { return rate_in(name).has_value(); });
  }

  void read_row(const CsvRow& row, int position) {
    const bool by_label = labelled_ && !is_row_number(row.fields[0], position);
    const int to = by_label ? compartment_labelled(row) : position;
    if (rows_[to] != nullptr) refuse(row, "label all rows with names, or none");
    rows_[to] = &row;
    const auto fields = std::span(row.fields).subspan(labelled_ ? 1 : 0);
    if (fields.size() != matrix_.names.size()) {
      refuse(row, fmt::format("this row has {} rates, but there are {} compartments", fields.size(),
                              matrix_.names.size()));
    }
    for (int from = 0; from < std::ssize(fields); ++from) {
      const std::optional<double> rate = rate_in(fields[from]);
      if (!rate) {
        refuse(row, fmt::format("the rate from '{}' to '{}' is '{}', which is not a number",
                                matrix_.names[from], matrix_.names[to], fields[from]));
      }
      matrix_.rates(to, from) = *rate;
    }
  }

  const CsvTable& table_;
  RateMatrix matrix_;
  bool labelled_ = false;
  std::vector<const CsvRow*> rows_;  // of each compartment
};

}  // namespace

RateMatrix rates_from(const CsvTable& table) { return RatesReader(table).read(); }

}  // namespace gamut::markov
