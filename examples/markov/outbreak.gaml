// One case in a village. The equation says that an epidemic follows; as agents, it dies out four times in ten.
//
//   gamut run examples/markov/outbreak.gaml --method gillespie --runs 200
model outbreak

global {
	float N <- 500.0;
	float beta <- 0.5;
	float gamma <- 0.2;

	float t;
	float S <- N - 1.0;
	float I <- 1.0;
	float R;

	equation sir {
		diff(S, t) = -beta * S * I / N;
		diff(I, t) = beta * S * I / N - gamma * I;
		diff(R, t) = gamma * I;
	}

	reflex spread { solve sir method: #rk4 step_size: 0.1; }
	reflex stop when: cycle = 80 { do pause; }
}

experiment main type: gui {
	output {
		monitor "Ever infected" value: N - S;
		display course {
			chart "Ill and recovered" type: series {
				data "ill" value: I color: #firebrick;
				data "recovered" value: R color: #steelblue;
			}
		}
	}
}
