#include "study/factors.h"

#include <algorithm>
#include <cmath>

#include "base/number_text.h"
#include "experiment/run.h"
#include "sim/cast.h"

namespace gamut::study {
namespace {

using experiment::UsageError;
using sim::Kind;
using sim::Value;

constexpr double kMostLevels = 1e15;
constexpr double kMostChoices = 1e6;
constexpr double kStepsBetweenPoints = 10;

bool is_whole(const Factor& factor) { return factor.attribute->type.is(Kind::integer); }

// A range ends on its last value even if rounding leaves that a hair too far.
double steps_in(double span, double step) {
  return step == 0 ? 0 : std::floor(span / step * (1 + 1e-12) + 1e-9);
}

// So that 0.1 + 2 * 0.1 is 0.3, as the modeller meant it.
double tidied(double number, double magnitude) {
  constexpr int kDigits = 13;
  const int decimals = magnitude > 0 ? kDigits - static_cast<int>(std::floor(std::log10(magnitude))) : -1;
  return decimals < 0 ? number : std::strtod(fmt::format("{:.{}f}", number, decimals).c_str(), nullptr) + 0.0;
}

void require_sound(const Factor& factor) {
  if (!std::isfinite(factor.to - factor.from) || !std::isfinite(factor.step))
    fail("the range of '{}' is not finite", factor.attribute->name);
  if (steps_in(factor.to - factor.from, factor.step) > kMostLevels)
    fail("the step of '{}' is too small for its range", factor.attribute->name);
}

int choice_count(const model::Attribute& attribute, double steps) {
  if (!(steps >= 0 && steps < kMostChoices))
    fail("the step of '{}' must lead from 'min:' to 'max:' in under a million values", attribute.name);
  return static_cast<int>(steps) + 1;
}

std::vector<Value> dates_between(const model::Attribute& attribute, sim::Date min, sim::Date max,
                                 double seconds) {
  const double step = std::abs(seconds) * 1000;
  const auto span = static_cast<double>(max.milliseconds - min.milliseconds);
  std::vector<Value> dates(choice_count(attribute, step > 0 ? steps_in(span, step) : -1));
  for (int i = 0; i < std::ssize(dates); ++i) dates[i] = sim::Date{min.milliseconds + std::llround(i * step)};
  return dates;
}

// Along one line, until a coordinate passes its greatest.
std::vector<Value> points_between(const model::Attribute& attribute, sim::Point min, sim::Point max,
                                  const Value& given_step) {
  const sim::Point span{max.x - min.x, max.y - min.y, max.z - min.z};
  sim::Point step = given_step.is_nil() ? sim::Point() : sim::to_point(given_step);
  double steps = HUGE_VAL;
  for (double sim::Point::* axis : {&sim::Point::x, &sim::Point::y, &sim::Point::z}) {
    if (given_step.is_nil() || span.*axis == 0) step.*axis = span.*axis / kStepsBetweenPoints;
    if (step.*axis != 0) steps = std::min(steps, steps_in(span.*axis, step.*axis));
  }
  std::vector<Value> points(choice_count(attribute, steps));
  for (int i = 0; i < std::ssize(points); ++i)
    points[i] = sim::Point{min.x + i * step.x, min.y + i * step.y, min.z + i * step.z};
  return points;
}

// At the separators that are outside brackets and quotes.
std::vector<std::string> split(const std::string& text, char separator) {
  std::vector<std::string> parts(1);
  int depth = 0;
  char quote = 0;
  for (const char letter : text) {
    if (letter == separator && depth == 0 && quote == 0) {
      parts.emplace_back();
      continue;
    }
    parts.back() += letter;
    if (quote != 0) {
      if (letter == quote) quote = 0;
    } else if (letter == '"' || letter == '\'') {
      quote = letter;
    } else {
      depth += static_cast<int>(std::ranges::count(std::string_view("([{"), letter) -
                                std::ranges::count(std::string_view(")]}"), letter));
    }
  }
  return parts;
}

Factor range_from_option(const model::Attribute& attribute, const std::vector<std::string>& parts) {
  if (parts.size() != 3) throw UsageError(fmt::format("--vary {} needs FROM:TO:STEP", attribute.name));
  const auto number = [&](int part) {
    return sim::to_float(experiment::parameter_value(attribute, parts[part]));
  };
  Factor factor{.attribute = &attribute, .from = number(0), .to = number(1), .step = number(2)};
  if (factor.step == 0 || (factor.to - factor.from) / factor.step < 0) {
    throw UsageError(fmt::format("--vary {}: steps of {} do not lead from {} to {}", attribute.name, parts[2],
                                 parts[0], parts[1]));
  }
  try {
    require_sound(factor);
  } catch (const ModelError& error) {
    throw UsageError(error.what());
  }
  return factor;
}

}  // namespace

std::int64_t Factor::level_count() const {
  return choices.empty() ? static_cast<std::int64_t>(steps_in(to - from, step)) + 1 : std::ssize(choices);
}

Value Factor::level(std::int64_t index) const {
  if (!choices.empty()) return choices[index];
  const double number = from + static_cast<double>(index) * step;
  if (is_whole(*this)) return sim::truncate(std::floor(number + 1e-6));
  return index == 0 ? from : tidied(number, std::max(std::abs(from), std::abs(number)));
}

std::int64_t Factor::level_nearest(const Value& value) const {
  if (choices.empty()) {
    const double steps = step == 0 ? 0 : (sim::to_float(value) - from) / step;
    return steps > 0 ? std::llround(std::min(steps, static_cast<double>(level_count() - 1))) : 0;
  }
  const auto found = std::ranges::find_if(choices, [&](const Value& one) { return sim::equal(one, value); });
  if (found == choices.end())
    fail("{} is not among the values of '{}'", sim::text_of(value, sim::Style::nested), attribute->name);
  return found - choices.begin();
}

Factor Factor::divided(std::int64_t count) const {
  Factor factor = *this;
  const auto gaps = static_cast<double>(std::max<std::int64_t>(count - 1, 1));
  if (std::ssize(choices) > count) {
    factor.choices.clear();
    for (int i = 0; i < count; ++i)
      factor.choices.push_back(choices[std::lround(i / gaps * static_cast<double>(choices.size() - 1))]);
  } else if (choices.empty() && step == 0) {
    if (count == 1) factor.to = from;
    factor.step = is_whole(*this) ? std::max(1.0, (to - from) / gaps) : (to - from) / gaps;
  }
  return factor;
}

Value Factor::at(double share) const {
  if (choices.empty() && !is_whole(*this)) return share < 1 ? from + share * (to - from) : to;
  if (choices.empty() && step == 0) return Factor{attribute, {}, from, to, 1}.at(share);
  const std::int64_t count = level_count();
  return level(std::min(count - 1, static_cast<std::int64_t>(share * static_cast<double>(count))));
}

Factor factor_between(const model::Attribute& attribute, const Value& min, const Value& max,
                      const Value& step) {
  Factor factor{.attribute = &attribute};
  if (attribute.type.is(Kind::date) && min.is(Kind::date) && max.is(Kind::date)) {
    factor.choices = dates_between(attribute, min.date(), max.date(), sim::to_float(step));
    return factor;
  }
  if (attribute.type.is(Kind::point)) {
    factor.choices = points_between(attribute, sim::to_point(min), sim::to_point(max), step);
    return factor;
  }
  if (!attribute.type.is_number()) fail("a {} can be varied only with 'among:'", attribute.type.text());
  const auto number = [&](const Value& value) {
    return is_whole(factor) ? sim::to_int(value) : sim::to_float(value);
  };
  factor.from = number(min);
  factor.to = number(max);
  factor.step = number(step);
  if (factor.from > factor.to) {
    fail("the 'min:' of '{}', {}, is above its 'max:', {}", attribute.name, float_text(factor.from),
         float_text(factor.to));
  }
  if (factor.step == 0 && !step.is_nil()) fail("the 'step:' of '{}' must not be 0", attribute.name);
  if (factor.step < 0) std::swap(factor.from, factor.to);
  require_sound(factor);
  return factor;
}

Factor factor_from_option(const model::Species& experiment, const std::string& option) {
  const std::size_t sign = option.find('=');
  if (sign == std::string::npos || sign + 1 == option.size())
    throw UsageError(fmt::format("--vary takes NAME=FROM:TO:STEP or NAME=A,B,C, not '{}'", option));
  const model::Attribute& attribute = experiment::parameter_named(experiment, option.substr(0, sign));
  const std::string values = option.substr(sign + 1);
  if (const std::vector<std::string> parts = split(values, ':');
      attribute.type.is_number() && parts.size() > 1)
    return range_from_option(attribute, parts);
  Factor factor{.attribute = &attribute};
  for (const std::string& text : split(values, ','))
    factor.choices.push_back(experiment::parameter_value(attribute, text));
  return factor;
}

Value as_taken_by(const model::Attribute& attribute, const Value& value) {
  if (value.is_nil() || !attribute.type.is_number()) return value;
  return attribute.type.is(Kind::integer) ? Value(sim::to_int(value)) : Value(sim::to_float(value));
}

Setting setting_at(const std::vector<Factor>& factors, const std::vector<double>& shares) {
  Setting setting;
  for (std::size_t i = 0; i < factors.size(); ++i) setting.push_back(factors[i].at(shares[i]));
  return setting;
}

}  // namespace gamut::study
