// An epidemic in one town: people go from susceptible to infected to recovered.
// One cycle is one day.
model sir

global {
	int population <- 10000 min: 1;
	int first_cases <- 10 min: 0;
	float beta <- 0.4 min: 0.0;   // contacts that would infect, per person and day
	float gamma <- 0.1 min: 0.0;  // the share of the infected who recover each day
	int days <- 100 min: 1;

	float t;
	float S <- float(population - first_cases);
	float I <- float(first_cases);
	float R <- 0.0;
	float peak <- I;

	equation epidemic {
		diff(S, t) = -beta * S * I / population;
		diff(I, t) = beta * S * I / population - gamma * I;
		diff(R, t) = gamma * I;
	}

	reflex spread {
		solve epidemic method: #rk4 step_size: 0.01;
		peak <- max(peak, I);
	}

	reflex finish when: cycle = days - 1 {
		write "After " + days + " days " + round(R) + " of " + population + " have recovered; "
			+ round(peak) + " were ill at the peak.";
		do pause;
	}
}

experiment main type: gui {
	parameter "Population" var: population;
	parameter "First cases" var: first_cases;
	parameter "Transmission rate" var: beta;
	parameter "Recovery rate" var: gamma;

	output {
		monitor "Susceptible" value: S;
		monitor "Infected" value: I;
		monitor "Recovered" value: R;
		display curves {
			chart "The epidemic" type: series x_label: "day" y_label: "people" {
				data "Susceptible" value: S color: #steelblue marker: false;
				data "Infected" value: I color: #firebrick marker: false;
				data "Recovered" value: R color: #seagreen marker: false;
			}
		}
		display phase_plane {
			chart "Infected against susceptible" type: xy x_label: "susceptible" y_label: "infected" {
				data "Course" value: {S, I} color: #firebrick marker: false;
			}
		}
	}
}
