// capture, release and migrate.
model level_tests

global {
	int births;
}

species person skills: [moving] {
	int age;
	init { births <- births + 1; }
	species flea { int bites; }
}

species bus {
	species standing parent: person { int stops <- 2; }
	species seated parent: person { }
}

experiment tests type: test {
	test "an agent keeps its name, its place, its attributes and its own members" {
		create bus;
		create person with: [name::"first", age::30, heading::45.0, shape::square(2) at_location {7, 8}] {
			create flea with: [bites::3];
		}
		ask bus {
			capture person as: standing returns: boarded;
			assert empty(person) and boarded = list(standing) and first(standing).stops = 2;
			migrate standing target: seated;
			assert empty(standing) and length(seated) = 1;
			release members as: person in: world { age <- age + 1; }
		}
		person back <- first(person);
		assert back.name = "first" and back.age = 31 and back.heading = 45.0;
		assert back.location = {7, 8} and back.shape.area = 4.0;
		assert back.flea collect each.bites = [3];
		assert births = 1;
	}
}
