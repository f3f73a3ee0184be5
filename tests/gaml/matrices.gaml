model matrices

experiment matrices type: test {
	test "a matrix is written by columns and indexed by column, then row" {
		matrix<int> m <- matrix([[1, 2, 3], [4, 5, 6]]);
		assert [m.columns, m.rows, m[1, 2], m[{0, 1}], m[1]] = [2, 3, 6, 2, 4];
		assert rows_list(m) = [[1, 4], [2, 5], [3, 6]];
		assert m index_of 5 = {1, 1};
		assert is_error(m[2, 0]);
		m[0, 0] <- 9.7;
		m[{1, 0}] <- 8;
		assert m row_at 0 = [9, 8];
	}

	test "ints and floats do not mix in a matrix" {
		assert list(matrix([[1, 2.5]])) = [1.0, 2.5];
		assert list([1, 2, 3] as_matrix {2, 2}) = [1, 2, 3, 0];
		assert list({2, 2} matrix_with (each.x + 10 * each.y)) = [0.0, 1.0, 10.0, 11.0];
	}

	test "arithmetic goes cell by cell" {
		matrix<int> m <- matrix([[1], [4]]);
		assert [list(m * 2), list(m * 0.5), list(10 - m), list(m / 2)] = [[2, 8], [0.5, 2.0], [9, 6], [0.5, 2.0]];
		assert list(m * m + m) = [2, 20];
		assert is_error(m + transpose(m)) and is_error(m / (m * 0));
	}

	test "appending" {
		matrix<int> m <- matrix([[1], [2]]);
		assert rows_list(m append_vertically (m * 3)) = [[1, 2], [3, 6]];
		assert rows_list(m append_horizontally (m * 3)) = [[1, 2, 3, 6]];
		assert is_error(m append_vertically transpose(m));
	}

	test "linear algebra" {
		matrix<float> m <- [2.0, 1.0, 0.0, 4.0] as_matrix {2, 2};
		matrix<float> column <- [1.0, 2.0] as_matrix {1, 2};
		assert list(m . column) = [4.0, 8.0];
		assert [determinant(m), trace(m)] = [8.0, 6.0];
		assert list(inverse(m)) = [0.5, -0.125, 0.0, 0.25];
		assert eigenvalues(matrix([[2, 1], [1, 2]])) collect (each with_precision 9) = [3.0, 1.0];
		assert eigenvalues(matrix([[1, 2], [-2, 3]])) collect (each with_precision 9) = [2.0, 2.0];
		assert is_error(inverse(matrix([[1, 2], [2, 4]]))) and is_error(determinant(column));
	}

	test "a matrix beyond memory is refused" {
		assert is_error(0 as_matrix {1000000, 1000000});
		assert is_error(0 as_matrix {-1, 2});
	}
}
