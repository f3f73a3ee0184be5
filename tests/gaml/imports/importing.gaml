model importing

import "pond.gaml"
import "importing.gaml"

global {
	int stock <- 5;
	float depth <- 2.5;
}

experiment tests type: test {
	test "the importer redefines what it imports" {
		assert length(fish) = 5;
		assert time = 5.0;
		assert depth = 2.5;
	}

	test "each simulation takes its own first values" {
		create importing_model with: [stock::1];
		assert simulations collect length(each.fish) = [5, 1];
		assert stock = 1;
	}
}
