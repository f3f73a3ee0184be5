// A lockdown starts at the very moment that the hospital is full, and ends when it is a third full.
// `until:` stops the integration at each of these moments, and `t0: t` goes on from there.
model lockdown

global {
	float people <- 100000.0;
	float beds <- 150.0;
	float beta_open <- 0.35;
	float beta_locked <- 0.06;
	float gamma <- 0.14;
	float severe <- 0.03;
	float discharge <- 0.1;

	bool is_locked <- false;
	float beta -> is_locked ? beta_locked : beta_open;
	float t;
	float S <- people - 20.0;
	float I <- 20.0;
	float H;
	float R;

	equation epidemic {
		diff(S, t) = -beta * S * I / people;
		diff(I, t) = beta * S * I / people - gamma * I;
		diff(H, t) = severe * gamma * I - discharge * H;
		diff(R, t) = (1 - severe) * gamma * I + discharge * H;
	}

	reflex spread {
		loop while: t < cycle + 1 {
			solve epidemic method: #rk4 step_size: 0.1 t0: t until: is_locked ? H <= beds / 3 : H >= beds;
			if (is_locked ? H <= beds / 3 : H >= beds) {
				is_locked <- not is_locked;
				write "day " + t with_precision 3 + ": the lockdown " + (is_locked ? "starts" : "ends");
			}
		}
	}

	reflex stop when: cycle = 365 { do pause; }
}

experiment main type: gui {
	parameter "Hospital beds" var: beds min: 1.0;
	output {
		monitor "Ever infected" value: people - S;
		display hospital {
			chart "In hospital" type: series x_label: "day" {
				data "patients" value: H color: #firebrick;
				data "beds" value: beds color: #gray;
			}
		}
	}
}
