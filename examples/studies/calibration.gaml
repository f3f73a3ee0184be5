// Finds the rates of an epidemic from the number of people ill every tenth day. The counts come from
// beta = 0.4 and gamma = 0.1, rounded to whole people.
model calibration

global {
	list<int> observed <- [195, 2317, 3817, 2001, 853, 348, 140, 56];
	float beta <- 0.2;
	float gamma <- 0.2;

	float t;
	float S <- 9990.0;
	float I <- 10.0;
	float misfit;  // the sum of squared errors, in thousands of people

	equation epidemic {
		diff(S, t) = -beta * S * I / 10000;
		diff(I, t) = beta * S * I / 10000 - gamma * I;
	}

	reflex spread {
		solve epidemic method: #rk4 step_size: 0.25;
		if (cycle mod 10 = 9) {
			misfit <- misfit + ((I - observed[cycle div 10]) / 1000) ^ 2;
		}
	}
}

experiment ranges type: batch virtual: true {
	parameter "Transmission rate" var: beta min: 0.2 max: 0.8 step: 0.01;
	parameter "Recovery rate" var: gamma min: 0.02 max: 0.3 step: 0.01;
}

experiment pso parent: ranges type: batch until: cycle = 80 {
	method pso minimize: misfit num_particles: 12 iter_max: 60;
}

experiment genetic parent: ranges type: batch until: cycle = 80 {
	method genetic minimize: misfit pop_dim: 20 mutation_prob: 0.4 max_gen: 40;
}

experiment hill_climbing parent: ranges type: batch until: cycle = 80 {
	method hill_climbing minimize: misfit init_solution: ["beta"::0.6, "gamma"::0.2];
}

experiment annealing parent: ranges type: batch until: cycle = 80 {
	method annealing minimize: misfit temp_init: 10 temp_end: 0.001 temp_decrease: 0.8 nb_iter_cst_temp: 50;
}

experiment tabu parent: ranges type: batch until: cycle = 80 {
	method tabu minimize: misfit iter_max: 150 tabu_list_size: 20;
}

experiment reactive_tabu parent: ranges type: batch until: cycle = 80 {
	method reactive_tabu minimize: misfit iter_max: 200;
}
