// #markov and #gillespie. Each bound is about four standard errors, and the seed is fixed.
model stochastic

species chain {
	float t;
	float A <- 1e10;
	float B;
	float C;
	float k <- 1.0;
	equation ladder {
		diff(A, t) = -k * A;
		diff(B, t) = k * (A - B);
		diff(C, t) = k * B;
	}
	equation immigration { diff(B, t) = 5e9 - 2 * B; }
	equation fading {
		diff(A, t) = -t * A;
		diff(B, t) = t * A;
	}
	equation critical { diff(B, t) = k * B - 1.0 * B; }
}

species outbreak {
	float t;
	float S <- 999.0 min: 0.0;
	float I <- 1.0 min: 0.0;
	float R;
	float D;
	float N -> S + I + R;
	float beta <- 0.5;
	float gamma <- 0.2;
	float p -> I > 50 ? 0.3 : 0.1;
	equation sir {
		diff(S, t) = -beta * S * I / N;
		diff(I, t) = I * (beta * S / N - gamma);
		diff(R, t) = gamma * I;
	}
	equation closed {
		diff(S, t) = 0.05 * (N - S) - beta * S * I / N;
		diff(I, t) = beta * I * S / (R + I + S) - (gamma + 0.05) * I;
		diff(R, t) = (1 - p) * gamma * I - 0.05 * R;
		diff(D, t) = p * gamma * I;
	}
}

species patch {
	float t;
	float people;
	list<patch> beside;
	equation moves simultaneously: [patch] {
		diff(people, t) = 0.5 * (beside sum_of (each.people - people));
	}
}

species source {
	float t;
	float water <- 1e6;
	equation leak simultaneously: [sink] { diff(first(source).water, t) = -first(source).water; }
}

species sink {
	float t;
	float water;
	equation leak { diff(first(sink).water, t) = first(source).water; }
}

species person {
	string state <- "well";
	int age;
}

species ward {
	float t;
	float well;
	float ill;
	equation illness {
		diff(well, t) = -well;
		diff(ill, t) = well;
	}
	equation turnover {
		diff(well, t) = 500 - well;
		diff(ill, t) = 0;
	}
}

experiment tests type: test {
	setup { seed <- 1.0; }

	test "a linear system takes the exact chain in one long step" {
		create chain {
			solve ladder method: #markov step_size: 2 t0: 0 tf: 2;
			assert abs(A - 1e10 * exp(-2)) < 2e5;
			assert abs(B - 2e10 * exp(-2)) < 2e5;
			assert A + B + C = 1e10 and t = 2;
		}
	}

	test "inflow and outflow are births and deaths" {
		create chain {
			solve immigration method: #markov step_size: 1 t0: 0 tf: 1;
			assert abs(B - 2.5e9 * (1 - exp(-2))) < 2e5;
		}
	}

	test "births and deaths at equal rates still make a line die out" {
		create chain number: 1500 returns: lines { B <- 1.0; }
		ask lines { solve critical method: #gillespie t0: 0 tf: 1; }
		assert abs((lines count (each.B = 0)) / 1500 - 0.5) < 0.052;
	}

	test "#gillespie follows a rate that changes with time" {
		create chain {
			A <- 5000.0;
			solve fading method: #gillespie step_size: 2 t0: 0 tf: 2;
			assert abs(A - 5000 * exp(-2)) < 100;
		}
	}

	test "the error of held rates is of the first order" {
		create chain number: 2 returns: pair;
		ask pair[0] { solve fading method: #markov step_size: 0.02 t0: 0 tf: 1; }
		ask pair[1] { solve fading method: #markov step_size: 0.01 t0: 0 tf: 1; }
		assert abs((pair[0].A - 1e10 * exp(-0.5)) / (pair[1].A - 1e10 * exp(-0.5)) - 2) < 0.05;
	}

	test "one case dies out early with chance gamma / beta" {
		create outbreak number: 2000 returns: towns;
		ask towns { solve sir method: #gillespie step_size: 200 t0: 0 tf: 200 until: S < 975; }
		assert abs((towns count (each.I = 0)) / 2000 - 0.4) < 0.045;
	}

	test "a closed system keeps its total, however its flows are written" {
		loop name over: [#markov, #gillespie] {
			string chosen <- name;
			create outbreak {
				S <- 900.0;
				I <- 100.0;
				solve closed method: chosen step_size: 0.5 t0: 0 tf: 40;
				assert S + I + R + D = 1000 and D > 50;
				assert [S, I, R, D] all_match (each >= 0 and each = round(each));
			}
		}
	}

	test "agents move between the members of a split system" {
		create patch number: 60 { people <- index = 0 ? 1e9 : 0.0; }
		ask patch { beside <- [patch[(index + 59) mod 60], patch[(index + 1) mod 60]]; }
		ask patch[0] { solve moves method: #markov step_size: 1 t0: 0 tf: 1; }
		assert (patch sum_of each.people) = 1e9;
		// A random walk is back at its start with chance exp(-1) times the Bessel function I0(1).
		assert abs(patch[0].people - 1e9 * exp(-1) * 1.2660658777520082) < 7e4;
	}

	test "an agent that is alone may name itself as the first of its species" {
		create source;
		create sink;
		ask source { solve leak method: #markov step_size: 1 t0: 0 tf: 1; }
		assert first(source).water + first(sink).water = 1e6;
		assert abs(first(source).water - 1e6 * exp(-1)) < 2500;
		create source returns: second;
		float before <- first(source).water;
		ask second { solve leak method: #Euler step_size: 0.5 t0: 0 tf: 0.5; }
		assert [first(source).water, second[0].water] = [before / 2, 1e6];
	}

	test "listed agents are the population, and any of them may be the one to jump" {
		loop name over: [#markov, #gillespie] {
			string chosen <- name;
			create person number: 2000 returns: listed;
			create person returns: others;
			create ward {
				solve illness method: chosen step_size: 0.5 t0: 0 tf: 1 agents: listed compartment: state;
				assert well = (listed count (each.state = "well")) and ill = (listed count (each.state = "ill"));
				assert abs(well - 2000 * exp(-1)) < 87;
				assert abs(((1000 first listed) count (each.state = "well")) - 1000 * exp(-1)) < 61;
			}
			assert others[0].state = "well";
		}
	}

	test "real agents are born and die" {
		ask person { do die; }
		create person number: 1000 { age <- 1; }
		create ward {
			solve turnover method: #markov step_size: 1 t0: 0 tf: 1 agents: person compartment: state;
			assert well = length(person);
			assert abs((person count (each.age = 1)) - 1000 * exp(-1)) < 61;
			assert abs((person count (each.age = 0)) - 500 * (1 - exp(-1))) < 72;
		}
	}
}
