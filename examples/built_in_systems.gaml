// The six systems that need no equations written out: name the type, the variables and the parameters.
model built_in_systems

global {
	int N <- 1000;
	float beta <- 0.4;    // transmission
	float gamma <- 0.1;   // recovery
	float sigma <- 0.2;   // the end of incubation
	float omega <- 0.02;  // loss of immunity
	float mu <- 0.002;    // births and deaths

	init {
		create si;
		create sis;
		create sir;
		create sirs;
		create seir;
		create meadow;
	}

	reflex finish when: cycle = 149 { do pause; }
}

// Each kind of town brings its own `course`.
species town {
	float t;
	float S <- N - 1.0;
	float E;
	float I <- 1.0;
	float R;

	equation course;

	reflex spread { solve course method: #rk4 step_size: 0.1; }
}

species si parent: town { equation course type: SI vars: [S, I, t] params: [N, beta]; }

species sis parent: town { equation course type: SIS vars: [S, I, t] params: [N, beta, gamma]; }

species sir parent: town { equation course type: SIR vars: [S, I, R, t] params: [N, beta, gamma]; }

species sirs parent: town {
	equation course type: SIRS vars: [S, I, R, t] params: [N, beta, gamma, omega, mu];
}

species seir parent: town {
	equation course type: SEIR vars: [S, E, I, R, t] params: [N, beta, gamma, sigma, mu];
}

// Lotka and Volterra's predators and prey.
species meadow {
	float t;
	float hares <- 40.0;
	float lynxes <- 9.0;
	float breeding <- 0.2;
	float predation <- 0.02;
	float starvation <- 0.15;
	float feeding <- 0.005;

	equation chase type: LV vars: [hares, lynxes, t] params: [breeding, predation, starvation, feeding];

	reflex live { solve chase method: #rk4 step_size: 0.1; }
}

experiment main type: gui {
	parameter "Transmission rate" var: beta;
	parameter "Recovery rate" var: gamma;

	output {
		display epidemics {
			chart "The infected under each system" type: series x_label: "day" y_label: "people" {
				data "SI" value: first(si).I color: #gray marker: false;
				data "SIS" value: first(sis).I color: #darkorange marker: false;
				data "SIR" value: first(sir).I color: #firebrick marker: false;
				data "SIRS" value: first(sirs).I color: #seagreen marker: false;
				data "SEIR" value: first(seir).I color: #steelblue marker: false;
			}
		}
		display predation {
			chart "Lotka-Volterra" type: series x_label: "month" y_label: "animals" {
				data "Hares" value: first(meadow).hares color: #darkorange marker: false;
				data "Lynxes" value: first(meadow).lynxes color: #steelblue marker: false;
			}
		}
	}
}
