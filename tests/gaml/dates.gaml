model dates

global {
	date starting_date <- date([2024, 2, 1]);
	float step <- 10 #h;

	init {
		assert #month = 29 #day and #year = 366 #day;
		assert since(starting_date) and !after(starting_date) and until(starting_date) and !before(starting_date);
		assert !(true after starting_date) and (true since starting_date);
	}

	list<int> due;

	reflex when: every(1 #day) {
		due << cycle;
	}
}

experiment dates type: test {
	test "as a number, a date is the whole seconds from the simulation's start" {
		date later <- date([2024, 2, 2]);
		assert float(later) = 86400.0 and int(later + 0.75) = 86400 and (later - 2 #day) as float = -86400.0;
		assert date(float(later)) = later;
		assert since(date([2024, 2, 1])) and before(date([2024, 3, 1]));
	}

	test "the form of a shapefile's dates" {
		assert date("Tue Mar 03 00:00:00 UTC 2020") = date([2020, 3, 3]);
	}

	test "ISO forms" {
		date expected <- date([2024, 3, 5, 8, 30]);
		loop written over: ["2024-03-05 08:30", "2024-3-5T08:30:00", "20240305T08:30", "24-03-05T08:30:00+02:00"] {
			assert date(written) = expected;
		}
		assert is_error(date("2023-02-29")) and is_error(date("05/03/2024")) and is_error(date([2024, 13]));
	}

	test "patterns" {
		date d <- date([1999, 8, 1, 15, 4, 9]);
		assert string(d, "EEEE d MMMM yy, h:mm a 'o''clock'") = "Sunday 1 August 99, 3:04 PM o'clock";
		assert string(d, "%D %N %Y", "fr") = "01 août 1999";
		assert string(date("2021-01-03"), "w Q") = "2 1" and string(date("2021-01-03"), "w", "fr") = "53";
		assert string(d, #iso_local) = "1999-08-01T15:04:09";
		assert date("01081999150409", "ddMMyyyyHHmmss") = d;
		assert date("1 AOÛT 1999", "d MMMM yyyy", "fr") = d.date;
		assert date("1999 213", "yyyy DDD") = d.date;
		assert is_error(date("1999", "dd/MM/yyyy"));
	}

	test "attributes" {
		date d <- date("2021-01-03 01:02:03");
		assert [d.day_of_week, d.week_of_year, d.second_of_day, d.minute_of_day] = [7, 0, 3723, 62];
		assert (d plus_days 1).week_of_year = 1;
		assert date([2000]).leap and !date([1900]).leap and date([2024, 2]).days_in_month = 29;
		assert date([1969, 12, 31, 23]).hour = 23 and date([1969, 12, 31]).day_of_week = 3;
		assert (date([2000]) plus_years 100000).year = 102000;
	}

	test "arithmetic" {
		date d <- date("2024-01-31");
		assert d plus_months 1 = date("2024-02-29") and d minus_months 2 = date("2023-11-30");
		assert months_between(d, date("2024-02-29")) = 0 and months_between(date("2024-03-31"), d) = -2;
		assert years_between(d, date("2026-01-30")) = 1;
		assert d + 1.5 - d = 1.0 and milliseconds_between(d, d + 1.5) = 1500.0;
		assert is_error(d + #infinity);
	}

	test "a series leaves out its end" {
		list<date> days <- (date("2000-01-01") to date("2020-01-01")) every (1 #day);
		assert length(days) = 7305 and last(days) = date("2019-12-31");
	}

	test "the clock's date moves with the steps" {
		loop while: simulation.cycle < 8 {
			ask simulation {
				do _step_;
			}
		}
		assert simulation.current_date = date("2024-02-04 08:00");
		// The steps that begin at 0 h, 20 h, 40 h and 70 h cover the midnights.
		assert simulation.due = [0, 2, 4, 7];
	}
}
