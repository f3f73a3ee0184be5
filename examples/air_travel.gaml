// Cities linked by air travel. Within a city the disease follows equations; between cities it travels
// with whole passengers on planes, so it reaches each one at a random time.
model air_travel

global {
	int city_count <- 12 min: 2;
	float beta <- 0.35;
	float gamma <- 0.125;
	float departures <- 0.5;  // the chance that a plane leaves a city on a given day
	int seats <- 180;

	init {
		create city number: city_count { S <- rnd(50000.0, 400000.0); }
		ask first(city) {
			S <- S - 20;
			I <- 20.0;
		}
	}

	reflex finish when: cycle = 199 { do pause; }
}

species city {
	float t;
	float S;
	float I;
	float R;
	float people -> S + I + R;

	equation epidemic {
		diff(S, t) = -beta * S * I / people;
		diff(I, t) = beta * S * I / people - gamma * I;
		diff(R, t) = gamma * I;
	}

	reflex spread { solve epidemic method: #rk4 step_size: 0.1; }

	reflex board when: flip(departures) and people > 10 * seats {
		int ill <- min(binomial(seats, I / people), int(I));
		float immune <- (seats - ill) * R / (S + R);
		float well <- seats - ill - immune;
		create plane with: [S::well, I::float(ill), R::immune, location::location, destination::one_of(city - self)];
		S <- S - well;
		I <- I - ill;
		R <- R - immune;
	}

	aspect default { draw circle(sqrt(people) / 150) color: blend(#firebrick, #steelblue, min(1.0, 4 * I / people)); }
}

species plane skills: [moving] {
	float S;
	float I;
	float R;
	city destination;

	reflex fly {
		do goto target: destination.location speed: 40.0;
		if (location = destination.location) {
			ask destination {
				S <- S + myself.S;
				I <- I + myself.I;
				R <- R + myself.R;
			}
			do die;
		}
	}

	aspect default { draw circle(0.6) color: I > 0 ? #firebrick : #gray; }
}

experiment main type: gui {
	parameter "Cities" var: city_count;
	parameter "Chance of a departure" var: departures min: 0.0 max: 1.0;

	output {
		monitor "Cities reached" value: city count (each.I + each.R > 100);
		monitor "Infected" value: city sum_of each.I;
		display map {
			species city;
			species plane;
		}
		display waves {
			chart "Cases in each city" type: series x_label: "day" y_label: "people" {
				loop place over: city {
					data place.name value: place.I marker: false;
				}
			}
		}
	}
}
