// Loops, switches, actions and errors.
model control

global {
	int factorial (int n) { return n < 2 ? 1 : n * factorial(n - 1); }
	int endless (int n) { return endless(n + 1); }
	int first_even (list<int> numbers) {
		loop n over: numbers {
			if (n mod 2 = 0) { return n; }
		}
		return -1;
	}
	float forgets_to_return { }
}

experiment tests type: test {
	setup { list seen; }

	test "a range runs downward only when it has no step" {
		loop i from: 2 to: 0 { seen << i; }
		loop i from: 2 to: 0 step: 1 { seen << i; }
		loop x from: 0 to: 1 step: 0.5 { seen << x; }
		assert seen = [2, 1, 0, 0.0, 0.5, 1.0];
	}

	test "a range ends at the largest int" {
		loop i from: 2147483646 to: 2147483647 { seen << i; }
		assert length(seen) = 2;
	}

	test "a step of zero is an error" {
		try { loop i from: 0 to: 1 step: 0 { } } catch { seen << #current_error; }
		assert string(seen[0]) contains "never end";
	}

	test "every match that fits runs, up to a break" {
		switch 3 {
			match 3 { seen << "a"; }
			match_between [1, 3] { seen << "b"; break; }
			match_one [3] { seen << "c"; }
			default { seen << "d"; }
		}
		switch "x" {
			match "y" { seen << "e"; }
			default { seen << "f"; }
		}
		assert seen = ["a", "b", "f"];
	}

	test "a local starts anew in each turn" {
		loop times: 2 {
			list<int> own;
			own << 1;
			seen << length(own);
		}
		assert seen = [1, 1];
	}

	test "actions recurse and return from within loops" {
		assert factorial(10) = 3628800;
		assert first_even([1, 4, 6]) = 4;
		assert forgets_to_return() = 0.0;
		assert [forgets_to_return, simulation.forgets_to_return] = [0.0, 0.0];
		assert is_error(endless(0));
	}

	test "ints wrap around, and division by zero is an error" {
		int least <- -2147483648;
		int zero <- 0;
		assert least - 1 = 2147483647;
		assert least div -1 = least;
		assert least mod -1 = 0;
		assert is_error(1 / zero);
		assert is_error(1 mod zero);
		assert int(1e30) = 2147483647;
	}

	test "a step that leads away from the end goes on until a break" {
		int reached;
		loop i from: 2 to: 0 step: 3 {
			reached <- i;
			if i > 9 { break; }
		}
		assert reached = 11;
	}

	test "and and or stop early" {
		int zero <- 0;
		assert not (zero != 0 and 1 / zero > 0);
		assert zero = 0 or 1 / zero > 0;
	}

	test "a list that holds itself is an error to print" {
		seen << [];
		seen[0] <- seen;
		assert is_error(string(seen));
		seen[0] <- 0;
	}
}
