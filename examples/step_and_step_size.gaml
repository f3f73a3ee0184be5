// Two things are called a step. The global `step` is how much time a cycle covers, and so how often agents
// act and charts are drawn. `step_size:` is how finely `solve` crosses that time, and sets only the accuracy.
//
// Try --set step=1: the first two charts keep their shape, and the third gets five times the points.
model step_and_step_size

global {
	float step <- 5.0;
	float days <- 60.0;
	town coarse;
	town fine;
	town reference;

	init {
		create town { scheme <- #Euler; h <- 1.0; coarse <- self; }
		create town { scheme <- #Euler; h <- 0.1; fine <- self; }
		create town { scheme <- #rk4; h <- 0.1; reference <- self; }
	}

	reflex finish when: time + step >= days { do pause; }
}

species town {
	string scheme;
	float h;
	float t;
	float S <- 999.0;
	float I <- 1.0;

	equation epidemic {
		diff(S, t) = -0.5 * S * I / 1000;
		diff(I, t) = 0.5 * S * I / 1000 - 0.1 * I;
	}

	reflex spread { solve epidemic method: scheme step_size: h; }
}

experiment main type: gui {
	parameter "Days in a cycle" var: step;

	output {
		display accuracy {
			chart "step_size sets the accuracy" type: xy x_label: "day" y_label: "infected" {
				data "Euler, 1 day" value: rows_list(matrix([coarse.t[], coarse.I[]])) color: #firebrick marker: false;
				data "Euler, 0.1 days" value: rows_list(matrix([fine.t[], fine.I[]])) color: #darkorange marker: false;
				data "RK4, 0.1 days" value: rows_list(matrix([reference.t[], reference.I[]])) color: #steelblue marker: false;
			}
		}
		display every_step {
			chart "I[] holds every integration step" type: series x_serie: reference.t[] x_label: "day" y_label: "infected" {
				data "RK4" value: reference.I[] color: #steelblue marker: false;
			}
		}
		display every_cycle {
			chart "I is seen once a cycle" type: xy x_label: "day" y_label: "infected" {
				data "RK4" value: {reference.t, reference.I} color: #steelblue;
			}
		}
	}
}
