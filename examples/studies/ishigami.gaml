// The Ishigami function, whose Sobol indices are known exactly: first order 0.314, 0.442 and 0;
// total 0.558, 0.442 and 0.244.
model ishigami

global {
	float x1;
	float x2;
	float x3;
	float y;

	reflex evaluate {
		y <- sin_rad(x1) + 7 * sin_rad(x2) ^ 2 + 0.1 * x3 ^ 4 * sin_rad(x1);
	}
}

experiment ranges type: batch virtual: true {
	parameter "x1" var: x1 min: -#pi max: #pi;
	parameter "x2" var: x2 min: -#pi max: #pi;
	parameter "x3" var: x3 min: -#pi max: #pi;
}

experiment sobol parent: ranges type: batch until: cycle = 1 {
	method sobol outputs: ["y"] sample: 4096;
}

experiment morris parent: ranges type: batch until: cycle = 1 {
	method morris outputs: ["y"] sample: 200 levels: 4;
}
