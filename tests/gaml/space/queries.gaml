// Spatial queries against brute force, while agents move, grow, are born and die.
model query_tests

global {
	float seed <- 5.0;

	list<int> numbers (list<agent> found) { return (found collect each.index) sort_by each; }

	action stir {
		ask 20 among thing { do die; }
		create thing number: 20;
		ask 60 among thing { location <- {rnd(-30.0, 130.0), rnd(-30.0, 130.0)}; }
		ask 10 among thing { shape <- flip(0.5) ? square(rnd(30.0)) : location; }
	}
}

species thing { }

species post { }

experiment tests type: test {
	test "queries agree with measuring to everyone" {
		ask world {
			create thing number: 150;
			loop times: 8 {
				do stir;
				ask 5 among thing {
					list<thing> others <- thing - self;
					geometry zone <- circle(15);
					assert world.numbers(thing at_distance 12) = world.numbers(others where (each distance_to self <= 12));
					assert world.numbers(others at_distance 12) = world.numbers(self neighbors_at 12);
					list<thing> within <- thing where (each intersects world.shape);
					assert world.numbers(thing inside zone) = world.numbers(within where (zone covers each));
					list<thing> met <- self in within ? (within - self) where (each intersects self) : [];
					assert world.numbers(thing overlapping self) = world.numbers(met);
					list<float> gaps <- (others collect (each distance_to self)) sort_by each;
					assert (thing closest_to self) distance_to self = gaps[0];
					assert closest_to(thing, self, 4) collect (each distance_to self) = first(4, gaps);
					assert (thing farthest_to self) distance_to self = last(gaps);
				}
			}
		}
	}

	test "each of those in reach is as likely to come first" {
		create post from: [{1, 0}, {2, 0}, {3, 0}, {0, 0}];
		int wins <- 0;
		ask post[3] {
			loop times: 900 { wins <- wins + int(first(post at_distance 5) = post[0]); }
		}
		assert wins > 240 and wins < 360;
	}

	test "inside and overlapping look no further than the world" {
		ask post { do die; }
		create post from: [{98, 50}, {102, 50}] returns: made;
		geometry edge <- square(10) at_location {100, 50};
		assert post inside edge = [made[0]];
		assert post overlapping edge = [made[0]];
		ask made[0] { assert post at_distance 5 = [made[1]]; }
	}

	test "a shape follows its agent" {
		create post with: [shape::rectangle({0, 0}, {4, 2})] returns: made;
		first(made).location <- {50, 50};
		assert first(made).shape covers {51.9, 50.9} and first(made).shape.area = 8.0;
	}

	test "among geometries" {
		assert [{0, 0}, {5, 5}, {9, 9}] closest_to {6, 6} = {5, 5};
		assert [{0, 0}, {5, 5}, {9, 9}] inside rectangle({4, 4}, {10, 10}) = [{5, 5}, {9, 9}];
		assert simple_clustering_by_distance([{0, 0}, {9, 0}, {1, 0}, {2, 0}], 1.5) collect length(each) = [3, 1];
		assert IDW([{1, 0}], [{0, 0}::10.0, {3, 0}::40.0], 1)[{1, 0}] = 20.0;
	}
}
