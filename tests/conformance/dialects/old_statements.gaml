// Statements of GAMA 1.6 and 1.7 that have since moved or gone. Euler halves x, and one step of it from
// S = 8, I = 2 infects 0.5 * 8 * 2 / 10 = 0.8 and heals 0.25 * 2 = 0.5.
// steps: 2
// warning: 'solve' with_vars: 'torus:' 'quadtree' minimum_cycle_duration rnd_float
model old_statements

global {
	int drawn_second <- announce("second") depends_on: [drawn_first];
	int drawn_first <- announce("first");
	int announce (string text) { write text; return 0; }
	init {
		minimum_cycle_duration <- 0.0;
		create decay;
		create town;
		do write message: "written";
		do tell message: "told";
		assert 1 + 1 equals: 2;
		assert 1 is_not: 2;
		assert 1 / 0 raises: error;
		write rnd_float(0);
		create walker { location <- {10, 10}; heading <- 0.0; speed <- 2.0; write [my heading + 1, destination]; }
		write length(generate_complete_graph(knot, tie, 4, true).edges);
	}
	action click (point place, list selected) { write place; }
}

species decay {
	float t;
	float x <- 8.0;
	equation fall { diff(x, t) = -x / 4; }
	solve fall method: "Euler" step: 2.0 { float t0 <- 0.0; float tf <- 2.0; }
	reflex show { write x; }
}

species town {
	float t;
	float S <- 8.0;
	float I <- 2.0;
	float R;
	equation sir type: SIR with_vars: [S, I, R, t] with_params: [10, 0.5, 0.25];
	reflex once when: cycle = 0 { solve sir method: "Euler" step: 1.0; write [S, I, R]; }
}

species walker skills: [moving] { aspect base { draw circle size: 2 color: #red; } }
species knot;
species tie;
grid cell width: 2 height: 2 torus: true;

experiment main type: memorize {
	output {
		file log type: csv data: cycle;
		display view {
			quadtree "index";
			species walker aspect: base;
			overlay "legend" size: {0.1, 0.1};
			event [mouse_down] action: click;
		}
	}
}
