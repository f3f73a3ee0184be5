// One system split over agents: strains of a disease compete for one pool of susceptible people.
// Every 60 days a more contagious strain appears and joins the system; one that dies out leaves it.
model strains

global {
	float population <- 100000.0;
	float gamma <- 0.1;   // recovery
	float omega <- 0.02;  // loss of immunity
	float gain <- 0.08;   // in transmission, of each strain over the one before

	init {
		create pool { S <- population; }
	}

	reflex mutate when: cycle mod 60 = 0 {
		create strain { beta <- 0.2 + gain * index; }
		ask pool { S <- S - last(strain).I; }
	}

	reflex finish when: cycle = 239 { do pause; }

	float cases_of (int number) { return (strain where (each.index = number)) sum_of each.I; }
}

species pool {
	float t;
	float S;
	float R;

	equation spread simultaneously: [strain] {
		diff(S, t) = omega * R - S * (strain sum_of (each.beta * each.I)) / population;
		diff(R, t) = gamma * (strain sum_of each.I) - omega * R;
	}

	// Only the pool solves: the strains' equations of the same name are integrated with its own.
	reflex integrate { solve spread method: #rk4 step_size: 0.1; }
}

species strain {
	float t;
	float I <- 20.0;
	float beta;

	equation spread simultaneously: [pool] {
		diff(I, t) = beta * first(pool).S * I / population - gamma * I;
	}

	reflex die_out when: I < 1 {
		ask pool { R <- R + myself.I; }
		do die;
	}
}

experiment main type: gui {
	parameter "Gain of each strain" var: gain;

	output {
		monitor "Strains" value: length(strain);
		monitor "Susceptible" value: first(pool).S;
		display waves {
			chart "Cases of each strain" type: series x_label: "day" y_label: "people" {
				data "First" value: world.cases_of(0) color: #steelblue marker: false;
				data "Second" value: world.cases_of(1) color: #seagreen marker: false;
				data "Third" value: world.cases_of(2) color: #darkorange marker: false;
				data "Fourth" value: world.cases_of(3) color: #firebrick marker: false;
			}
		}
	}
}
