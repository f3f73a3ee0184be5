// A `do` with no arguments lends the action the caller's locals, but not its attributes.
// steps: 0
// warning: 'dose' 'count' local default
model arguments_left_out

global {
	int count <- 7;
	action report (float dose, int count, int days <- 2) {
		write "" + dose + " " + count + " " + days;
	}
	init {
		loop dose over: [0.5, 1.5] { do report; }
	}
}
