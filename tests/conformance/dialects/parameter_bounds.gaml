// A parameter's first value is held to its bounds, and is worked out from what the globals declare.
// steps: 0
// warning: 'slow' 'many' 'kind'
model parameter_bounds

global {
	float slow <- 1.0;
	int many <- 3;
	string kind <- "c";
	float fine <- 0.3;
	int base <- 10;
	int shown <- 2 * base;
	int hidden <- 2 * base;
	float rate;
	float delay <- 1 / rate;
	init { write [slow, many, kind, fine, base, shown, hidden, delay]; }
}

experiment main type: gui {
	parameter "Slow" var: slow min: 2.5;
	parameter "Many" var: many <- 500 min: 0 max: 10 * base;
	parameter "Kind" var: kind among: ["a", "b"];
	parameter "Fine" var: fine among: [0.1, 0.1 + 0.2] max: 1;
	parameter "Base" var: base <- 50;
	parameter "Base again" var: base <- 70;
	parameter "Shown" var: shown;
	parameter "Rate" var: rate <- 0.25;
	parameter "Delay" var: delay;
}
