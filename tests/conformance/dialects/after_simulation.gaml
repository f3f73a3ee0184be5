// Once its simulation is dead, an experiment reads a global's declared first value again.
// steps: 0
// warning: dead declared
model after_simulation

global {
	int count <- 1;
	init { count <- 5; }
}

experiment main type: gui {
	init {
		write count;
		ask simulation { do die; }
		write count;
	}
}
