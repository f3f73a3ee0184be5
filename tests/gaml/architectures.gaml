// State machines, tasks, rules, mirrors and schedules.
model architectures

global { list<string> log; }

species lamp control: fsm schedules: [] {
	state dark initial: true {
		enter { int nights <- 0; }
		nights <- nights + 1;
		transition to: lit when: nights = 2 { log << "after " + nights; }
	}
	state lit {
		exit { log << "out"; }
	}
}

species chooser control: weighted_tasks schedules: [] {
	reflex { log << "reflex"; }
	task light weight: 1.0 { log << "light"; }
	task heavy weight: 2.0 { log << "heavy"; }
}

species sorter control: sorted_tasks schedules: [] {
	task light weight: 1.0 { log << "light"; }
	task heavy weight: 2.0 { log << "heavy"; }
}

species gambler control: probabilistic_tasks schedules: [] {
	int wins;
	task lose weight: 3.0 { }
	task win weight: 1.0 { wins <- wins + 1; }
}

species judge control: rules schedules: [] {
	do_rule minor priority: 1.0 { log << "minor"; }
	do_rule void when: false priority: 9.0 { log << "void"; }
	do_rule major priority: 2.0 { log << "major"; }
}

species body { int weight <- 3; }

species shadow mirrors: body { int length -> 2 * target.weight; }

species rare frequency: 3 { int steps update: steps + 1; }

experiment tests type: test {
	setup { log <- []; }

	test "a state keeps its locals, and is left on death" {
		create lamp {
			loop times: 3 { do _step_; }
			log << state;
			do die;
		}
		assert log = ["after 2", "lit", "out"];
	}

	test "tasks and rules run by weight" {
		create chooser { do _step_; }
		create sorter { do _step_; }
		create judge { do _step_; }
		assert log = ["reflex", "heavy", "heavy", "light", "major", "minor"];
	}

	test "a task is drawn in proportion to its weight" {
		create gambler { loop times: 4000 { do _step_; } }
		// 1000, give or take four standard deviations.
		assert abs(first(gambler).wins - 1000) < 110;
	}

	test "a mirror follows the agents that it mirrors" {
		create body number: 2;
		ask simulation { do _step_; }
		assert shadow collect each.length = [6, 6];
		ask first(body) { do die; }
		ask simulation { do _step_; }
		assert shadow collect each.target = list(body);
	}

	test "a species with a frequency skips cycles" {
		create rare;
		ask simulation { loop times: 6 { do _step_; } }
		assert first(rare).steps = 2;
	}
}
