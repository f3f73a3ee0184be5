model loose_forms

species counter {
	int value;
	int gap (int high, int low) { return high - low; }
}

experiment loose_forms type: test {
	test "an action stands between its agent and its arguments" {
		create counter(value: 7) returns: made;
		counter one <- made[0];
		assert one.value = 7;
		assert one gap (low: 2, high: 5) = 3;
		assert one gap (5, 1) = 4;
	}

	test "an attribute of a value is an operator too" {
		assert year(date([2020, 3, 1])) = 2020 and rows(matrix([[1, 2, 3]])) = 3 and area(square(2)) = 4;
	}

	test "pairs name first values, and the ends of a path" {
		create counter(value::3) returns: made;
		assert made[0].value = 3;
		graph roads <- as_edge_graph([line([{0, 0}, {4, 0}]), line([{4, 0}, {4, 3}])]);
		assert (roads path_between ({0, 0}::{4, 3})).distance = 7;
	}

	test "one value stands for a list of it" {
		assert sum(2.5) = 2.5 and max(3) = 3 and one_of({1, 2}) = {1, 2};
	}

	test "a container may turn out to be a matrix or a map" {
		container table <- matrix([[1, 2], [3, 4], [5, 6]]);
		assert table.columns = 3 and table.rows = 2 and table[2, 0] = 5;
		assert rows_list(table) = [[1, 3, 5], [2, 4, 6]];
		container ages <- ["ann"::31];
		assert ages.keys = ["ann"];
	}

	test "two indices are one key of a map" {
		map<list<int>, string> rooms;
		rooms[1, 2] <- "hall";
		assert rooms[[1, 2]] = "hall";
	}

	test "a dialog gives its default answers" {
		map answers <- user_input_dialog("Set up", [enter("n", 3, 0, 9), enter("rate", float, 2), enter("word", "int"),
			enter("flag", bool), choose("kind", string, "b", ["a", "b"])]);
		assert answers = ["n"::3, "rate"::2.0, "word"::"int", "flag"::false, "kind"::"b"];
		assert user_input_dialog(["n"::1]) = ["n"::1];
		assert user_confirm("Sure?", "Go on");
	}

	test "slices include both ends" {
		list<int> tens <- [0, 10, 20, 30, 40];
		assert slice(tens, 1, 3) = [10, 20, 30] and slice(tens, -1, 3) = [40, 30];
		assert slice(tens, 0, 99, 2) = [0, 20, 40] and empty(slice(tens, 3, 1, 1)) and empty(slice([], 0, 1));
		assert sublist(tens, [4, 4, -5]) = [40, 40, 0];
		assert ceiling(1.5) = 2 and join(["a", "b"], "-") = "a-b";
	}
}
