model fields

global {
	matrix<float> eastward <- matrix([[0.0, 0.0, 0.0], [0.0, 0.25, 0.75], [0.0, 0.0, 0.0]]);
	matrix<float> even_spread <- (1 / 9) as_matrix {3, 3};

	action start_from (int column, int row) {
		ask cell {
			smoke <- grid_x = column and grid_y = row ? 9.0 : 0.0;
		}
	}

	list<float> row_of (int row) {
		return range(4) collect (cell[each, row].smoke with_precision 5);
	}
}

grid cell width: 5 height: 4 neighbors: 8 {
	float smoke;
	float grid_value <- grid_x + 10.0 * grid_y;
}

experiment fields type: test {
	test "a point of the world names a cell of a field" {
		ask simulation {
			field f <- field(4, 2, 1.0);
			f[{60, 10}] <- 5;
			assert [f[2, 0], f[{74, 49}], f[{76, 49}], f[{-5, 500}]] = [5.0, 5.0, 1.0, 1.0];
			assert f.cell_size = {25, 50};
			assert (f cell_at {60, 10}).location = {62.5, 25, 5};
			assert f values_in (rectangle(49, 10) at_location {55, 10}) = [1.0, 5.0];
			assert length(f neighbors_of {10, 10}) = 3;
		}
	}

	test "arithmetic changes the field and passes over cells without data" {
		field f <- field(matrix([[1], [-99], [3]]), -99.0);
		field twice <- copy(f) * 2;
		assert [list(f), list(twice)] = [[1.0, -99.0, 3.0], [2.0, -99.0, 6.0]];
		assert [min(f), max(f), sum(f)] = [1.0, 3.0, 4.0];
		assert list(f + twice) = [3.0, -99.0, 9.0];
		assert f[0, 0] = 3.0;
	}

	test "a grid gives its values" {
		ask simulation {
			assert field(cell)[3, 2] = 23.0;
		}
	}

	test "terrain depends on its seed alone" {
		field land <- generate_terrain(3, 40, 30, 0.5, 0.5, 1.0);
		assert land = generate_terrain(3, 40, 30, 0.5, 0.5, 1.0) and land != generate_terrain(4, 40, 30, 0.5, 0.5, 1.0);
		assert min(land) >= -1 and max(land) <= 1;
	}

	test "diffusion waits for the end of the cycle, and follows the matrix as it is written" {
		ask simulation {
			do start_from(1, 1);
			diffuse smoke on: cell matrix: eastward;
			assert cell[1, 1].smoke = 9.0;
			do _step_;
			assert row_of(1) = [0.0, 2.25, 6.75, 0.0, 0.0];
		}
	}

	test "cycle_length makes several passes at once" {
		ask simulation {
			do start_from(1, 1);
			diffuse smoke on: cell matrix: eastward cycle_length: 2 method: dot_product;
			do _step_;
			assert row_of(1) = [0.0, 0.5625, 3.375, 5.0625, 0.0];
		}
	}

	test "what passes the edge is lost" {
		ask simulation {
			field f <- field(3, 3);
			f[0, 0] <- 9;
			diffuse heat on: f;
			do _step_;
			assert sum(f) = 4.0 and f[1, 1] = 1.0;
		}
	}

	test "a wall gives back what it would take" {
		ask simulation {
			do start_from(2, 1);
			diffuse smoke on: cell where (each.grid_x < 3) matrix: even_spread avoid_mask: true method: dot_product;
			do _step_;
			assert row_of(1) = [0.0, 1.0, 4.0, 0.0, 0.0];
			do start_from(2, 1);
			diffuse smoke on: cell where (each.grid_x < 3) matrix: even_spread avoid_mask: true;
			do _step_;
			assert (cell sum_of each.smoke) with_precision 5 = 9.0;
			assert cell[3, 1].smoke = 0.0;
		}
	}

	test "a gradient keeps the strongest signal" {
		ask simulation {
			do start_from(0, 0);
			diffuse smoke on: cell propagation: gradient proportion: 0.8 radius: 2;
			do _step_;
			assert row_of(0) = [9.0, 0.9, 0.1125, 0.0, 0.0];
		}
	}
}
