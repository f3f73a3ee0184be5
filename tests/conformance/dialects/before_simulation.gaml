// With no simulation yet, an experiment reads a global's first value, and sets a parameter by assigning it.
// steps: 0
model before_simulation

global {
	int base <- 4;
	int twice <- 2 * base;
	int unset;
	string policy;
	list<string> policies <- ["none", "masks"];
	int size <- 1;
	float rate <- 0.5;
	init { write [policy, size, rate]; }
}

experiment main type: gui {
	int own <- twice + unset + 1;
	parameter "Policy" var: policy init: last(policies) among: policies;
	action _init_ {
		write own;
		size <- twice;
		create simulation(rate: rate / 2);
		write rate;
	}
}
