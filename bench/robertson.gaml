// Many agents, each with a stiff system of its own.
model robertson

global {
	int reactor_count <- 1000;
	int cycles <- 4;
	float step <- 10.0;

	init {
		create reactor number: reactor_count { k1 <- 0.04 * (1 + index / reactor_count); }
	}

	reflex report when: cycle = cycles {
		write reactor sum_of each.c;
		do pause;
	}
}

species reactor {
	float t;
	float k1;
	float a <- 1.0;
	float b;
	float c;

	equation kinetics {
		diff(a, t) = -k1 * a + 1e4 * b * c;
		diff(b, t) = k1 * a - 1e4 * b * c - 3e7 * b * b;
		diff(c, t) = 3e7 * b * b;
	}

	reflex integrate { solve kinetics method: #bdf scalAbsoluteTolerance: 1e-12 scalRelativeTolerance: 1e-8; }
}

experiment main type: gui { }
