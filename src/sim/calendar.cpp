#include "sim/calendar.h"

#include <algorithm>
#include <chrono>
#include <cmath>

#include "base/error.h"

namespace gamut::sim {
namespace {

namespace chrono = std::chrono;

// <chrono> stops at the year 32767, but the calendar repeats every 400 years.
constexpr int kYearsInEra = 400;
constexpr std::int64_t kDaysInEra = 146'097;
constexpr int kLastYear = 100'000'000;

std::int64_t floor_divide(std::int64_t a, std::int64_t b) { return a / b - (a % b < 0 ? 1 : 0); }

std::int64_t day_number(Date date) { return floor_divide(date.milliseconds, kMillisecondsInDay); }

[[noreturn]] void out_of_range() { fail("a date must lie within {} years of the year 0", kLastYear); }

}  // namespace

DateFields fields_of(Date date) {
  const std::int64_t days = day_number(date);
  const std::int64_t eras = floor_divide(days, kDaysInEra);
  const chrono::year_month_day day{chrono::sys_days(chrono::days(days - eras * kDaysInEra))};
  const auto time = static_cast<int>(date.milliseconds - days * kMillisecondsInDay);
  return {.year = static_cast<int>(day.year()) + static_cast<int>(eras) * kYearsInEra,
          .month = static_cast<int>(static_cast<unsigned>(day.month())),
          .day = static_cast<int>(static_cast<unsigned>(day.day())),
          .hour = time / 3'600'000,
          .minute = time / 60'000 % 60,
          .second = time / 1000 % 60,
          .millisecond = time % 1000};
}

Date date_of(const DateFields& fields) {
  const auto [year, month, day, hour, minute, second, millisecond] = fields;
  if (year < -kLastYear || year > kLastYear) out_of_range();
  if (month < 1 || month > 12 || day < 1 || day > days_in_month(year, month)) {
    fail("there is no day {} in month {} of the year {}", day, month, year);
  }
  if (hour < 0 || hour > 23 || minute < 0 || minute > 59 || second < 0 || second > 59) {
    fail("there is no time {:02}:{:02}:{:02}", hour, minute, second);
  }
  const chrono::sys_days in_era = chrono::year(year % kYearsInEra) / month / day;
  const std::int64_t days = in_era.time_since_epoch().count() + year / kYearsInEra * kDaysInEra;
  return {days * kMillisecondsInDay + (((hour * 60 + minute) * 60 + second) * 1000 + millisecond)};
}

Date plus_milliseconds(Date date, double milliseconds) {
  constexpr double kFarthest = 365.2425 * kLastYear * kMillisecondsInDay;
  if (!(std::abs(static_cast<double>(date.milliseconds) + milliseconds) < kFarthest)) out_of_range();
  return {date.milliseconds + static_cast<std::int64_t>(milliseconds)};
}

Date plus_months(Date date, std::int64_t months) {
  DateFields fields = fields_of(date);
  const std::int64_t total = std::int64_t{fields.year} * 12 + fields.month - 1 + months;
  const std::int64_t year = floor_divide(total, 12);
  if (std::abs(year) > kLastYear) out_of_range();
  fields.year = static_cast<int>(year);
  fields.month = static_cast<int>(total - year * 12) + 1;
  fields.day = std::min(fields.day, days_in_month(fields.year, fields.month));
  return date_of(fields);
}

bool is_leap(int year) { return chrono::year(year % kYearsInEra).is_leap(); }

int days_in_month(int year, int month) {
  return static_cast<int>(
      static_cast<unsigned>((chrono::year(year % kYearsInEra) / month / chrono::last).day()));
}

int day_of_week(Date date) {
  return static_cast<int>(
      chrono::weekday(chrono::sys_days(chrono::days(day_number(date) % 7))).iso_encoding());
}

int day_of_year(Date date) {
  return static_cast<int>(day_number(date) - day_number(date_of({.year = fields_of(date).year}))) + 1;
}

std::string date_text(Date date) {
  const DateFields fields = fields_of(date);
  return fmt::format("{:04}-{:02}-{:02} {:02}:{:02}:{:02}", fields.year, fields.month, fields.day,
                     fields.hour, fields.minute, fields.second);
}

}  // namespace gamut::sim
