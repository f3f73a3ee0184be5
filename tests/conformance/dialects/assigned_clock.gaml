// The clock follows `step`, whatever is assigned to it.
// steps: 2
// warning: 'cycle' 'time' 'current_date' effect
model assigned_clock

global {
	float step <- 1 #day;
	date starting_date <- date([2020, 3, 1]);
	date current_date <- starting_date;
	reflex tick {
		time <- time + 5;
		cycle <- 9;
		write [time, current_date.day];
	}
}
