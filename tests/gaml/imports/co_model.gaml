model co_model

import "pond.gaml" as Pond

global {
	int seen;
	init { create Pond.nested number: 2 with: [stock::3]; }
	reflex drive {
		ask Pond.nested[0].simulation {
			loop times: 4 { do _step_; }
			seen <- length(fish);
		}
	}
}

experiment tests type: test {
	test "a co-model has its own clock and agents, and steps only when told" {
		assert seen = 3;
		assert Pond.nested collect each.simulation.time = [20.0, 0.0];
		assert Pond.nested collect each.oldest() = [4, 0];
		assert time = 1.0;
	}
}
