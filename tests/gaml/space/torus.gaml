// A world whose edges are joined.
model torus_tests

global torus: true { }

species walker skills: [moving] { }

grid cell width: 5 height: 4 neighbors: 8 { }

experiment tests type: test {
	test "distances and queries reach round the edges" {
		create walker from: [{1, 50}, {98, 50}, {1, 99}, {99, 1}];
		create walker number: 20 with: [location::{50, 50}];
		ask walker[0] {
			assert self distance_to walker[1] = 3.0;
			assert walker at_distance 5 = [walker[1]];
			assert walker closest_to self = walker[1];
		}
		assert walker overlapping circle(3, {0, 0}) sort_by each.index = [walker[2], walker[3]];
	}

	test "an agent that leaves comes back on the other side" {
		create walker with: [location::{99, 50}] {
			do move speed: 3.0 heading: 0.0;
			assert location = {2, 50} and heading = 0.0 and real_speed = 3.0;
			location <- {-10, 250};
			assert location = {90, 50};
		}
	}

	test "a corner cell has all its neighbours, each once" {
		assert cell[0, 0].neighbors collect each.index sort_by each = [1, 4, 5, 6, 9, 15, 16, 19];
		assert length(cell[0, 0] neighbors_at 3) = 19;
	}
}
