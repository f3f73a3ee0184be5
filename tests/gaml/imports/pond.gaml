// Imported plainly by importing.gaml, and as a co-model by co_model.gaml.
model pond

global {
	int stock <- 2;
	int depth <- 2;
	float step <- 5.0;
	init { create fish number: stock; }
}

species fish { int age update: age + 1; }

experiment nested type: gui {
	int oldest { return fish max_of each.age; }
}
