// The moving skill on open ground, on roads and on grids.
model moving_tests

global {
	// A rectangle of 40 by 30, and a road that is joined to nothing.
	graph lay_roads {
		ask road { do die; }
		create road from: [
			line([{0, 0}, {40, 0}]), line([{40, 0}, {40, 30}]), line([{0, 0}, {0, 30}, {40, 30}]), line([{80, 80}, {90, 80}])
		];
		return as_edge_graph(road);
	}
}

species road { }

species walker skills: [moving] { }

species bird skills: [moving3D] { }

grid cell width: 10 height: 10 neighbors: 4 { }

grid comb width: 6 height: 5 neighbors: 6 horizontal_orientation: false { }

experiment tests type: test {
	test "straight to a target, and no further" {
		create walker with: [location::{10, 10}, speed::5.0] {
			do goto target: {16, 18};
			assert location = {13, 14} and real_speed = 5.0;
			do goto target: {16, 18} speed: 50.0;
			assert location = {16, 18} and real_speed = 5.0 and speed = 5.0;
		}
	}

	test "at the edge of the world, or of its bounds" {
		create walker with: [location::{99, 50}] {
			do move speed: 2.0 heading: 0.0;
			assert location = {99, 50} and heading = 180.0;
			do move speed: 20.0 bounds: rectangle({90, 0}, {100, 100});
			assert location with_precision 9 = {90, 50};
			location <- {90, 60};
			assert heading = 90.0;
		}
	}

	test "a heavy road is avoided, or else is slow" {
		graph roads <- world.lay_roads();
		assert path_between(roads, {10, 0}, {40, 20}).distance = 50.0;
		roads <- roads with_weights [road[0]::400.0];
		assert path_between(roads, {0, 0}, {40, 0}).edges = [road[2], road[1]];
		create walker with: [location::{10, 0}, speed::20.0] {
			do goto target: {15, 0} on: roads;
			assert location = {12, 0} and current_edge = road[0];
			do goto target: {15, 0} on: roads move_weights: [road[0]::800.0];
			assert location = {13, 0};
		}
	}

	test "one-way roads" {
		graph roads <- directed(world.lay_roads());
		assert path_between(roads, {10, 0}, {30, 0}).distance = 20.0;
		assert path_between(roads, {30, 0}, {10, 0}) = nil;
	}

	test "an agent that cannot reach its target stays" {
		graph roads <- world.lay_roads();
		create walker with: [location::{10, 0}] {
			do goto target: {85, 80} on: roads;
			assert location = {10, 0} and real_speed = 0.0 and current_path = nil;
		}
	}

	test "the stretch that was covered names its roads" {
		graph roads <- world.lay_roads();
		create walker with: [location::{35, 2}, speed::10.0] {
			path covered <- goto(target: {40, 25}, on: roads, return_path: true);
			assert location = {40, 5};
			assert covered.segments collect (covered agent_from_geometry each) = [road[0], road[1]];
		}
	}

	test "following a path" {
		path way <- path([{0, 0}, {3, 0}, {3, 9}]);
		create walker with: [location::{0, 0}, speed::5.0] {
			loop times: 2 { do follow path: way; }
			assert location = {3, 7} and heading = 90.0;
		}
	}

	test "wandering keeps to the roads, at full speed" {
		ask road { do die; }
		create road from: [line([{20, 20}, {60, 20}]), line([{60, 20}, {60, 50}]), line([{20, 20}, {20, 50}, {60, 50}])];
		graph roads <- as_edge_graph(road);
		create walker with: [location::{30, 20}, speed::17.0] {
			loop times: 30 {
				do wander on: roads;
				assert (road min_of (each distance_to self)) < 1e-9 and abs(real_speed - 17) < 1e-9;
			}
		}
	}

	test "a wanderer that faces the edge of the world only turns round, on a road too" {
		graph roads <- world.lay_roads();
		create walker with: [location::{10, 0}, speed::5.0] {
			heading <- 270.0;
			real_speed <- 3.0;
			do wander on: roads amplitude: 0.0;
			assert location = {10, 0} and heading = 90.0 and real_speed = 3.0;
			do wander on: roads amplitude: 0.0;
			assert location distance_to {10, 0} = 5.0 and location.y = 0.0;
		}
	}

	test "round a wall of cells" {
		list<cell> open <- cell where (each.grid_x != 1 or each.grid_y = 2);
		assert path_between(open, cell[0, 0], cell[2, 0]).weight = 7.0;
		assert path_between(cell where (each.grid_x != 1), cell[0, 0], cell[2, 0]) = nil;
		create walker with: [location::{5, 5}, speed::30.0] {
			do goto target: {25, 5} on: open;
			assert location = {15, 25};
		}
	}

	test "hexagons are neighbours if they share a side" {
		ask comb { assert neighbors sort_by each.index = (comb - self) where (each.shape intersects (shape + 0.001)); }
	}

	test "climbing" {
		create bird with: [location::{50, 50, 10}] {
			do move speed: 4.0 heading: 0.0 pitch: 30.0;
			assert abs(location.z - 12) < 1e-9;
		}
	}
}
