// Dates by their fields, in the proleptic Gregorian calendar and with no time zone.
#pragma once

#include <cstdint>
#include <string>

#include "sim/value.h"

namespace gamut::sim {

inline constexpr std::int64_t kMillisecondsInDay = 86'400'000;

struct DateFields {
  int year = 1970;
  int month = 1;
  int day = 1;
  int hour = 0;
  int minute = 0;
  int second = 0;
  int millisecond = 0;
};

DateFields fields_of(Date date);
// These throw if there is no such date.
Date date_of(const DateFields& fields);
Date plus_milliseconds(Date date, double milliseconds);  // cut to a whole number
Date plus_months(Date date, std::int64_t months);        // on the month's last day if it is too short

bool is_leap(int year);
int days_in_month(int year, int month);
int day_of_week(Date date);  // from 1, Monday
int day_of_year(Date date);  // from 1

// "2024-02-29 00:30:00"
std::string date_text(Date date);

}  // namespace gamut::sim
