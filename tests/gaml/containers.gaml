model containers

global {
	init {
		create walker number: 4;
	}

	int emptied (list<int> items) {
		items >>- copy(items);
		return 0;
	}
}

species walker {
	int load <- 10 * index;
}

experiment containers type: test {
	test "an index outside a list is an error" {
		list<int> a <- [4, 5, 6];
		assert [a[0], a at 2, a[1.9]] = [4, 6, 5];
		assert is_error(a[3]) and is_error(a[-1]) and is_error(a["x"]);
		assert a[1::9] = [5, 6];
	}

	test "what goes into a typed container is cast to its type" {
		list<float> a <- [];
		a << 1;
		a <<+ [2, 3];
		a[0] <- 7;
		assert a = [7.0, 2.0, 3.0];
		map<string, float> m <- [];
		m["a"] <- 1;
		m << "b"::2;
		m <<+ ["c"::3];
		assert m.values = [1.0, 2.0, 3.0];
	}

	test "adding and removing change the list that all its names share" {
		list<int> a <- [1, 2, 1, 3, 1];
		list<int> alias <- a;
		remove 1 from: a;
		assert alias = [2, 1, 3, 1];
		remove 1 from: a all: true;
		add [8, 9] to: a at: 1 all: true;
		assert alias = [2, 8, 9, 3];
		remove index: 0 from: a;
		a >>- [9, 3];
		a <<+ a;
		assert alias = [8, 8];
		put 0 in: a all: true;
		assert alias = [0, 0];
	}

	test "a container of unknown kind is changed in place" {
		map<string, int> m <- ["a"::1, "b"::2, "c"::1];
		container same <- m;
		unknown loose <- m;
		same["d"] <- 4;
		loose["e"] <- 5;
		remove key: "b" from: m;
		m >>- 1;
		assert m = ["d"::4, "e"::5];
		assert loose["d"] + 1 = 5;
	}

	test "operators leave their operands alone" {
		list<int> a <- [3, 1, 3];
		assert [a + 4, a - 3, a - [3], reverse(a + [0])] = [[3, 1, 3, 4], [1, 3], [1], [0, 3, 1, 3]];
		assert a = [3, 1, 3];
	}

	test "sets keep the order of first appearance, however long they are" {
		assert [3, 1, 3] union [2, 1] = [3, 1, 2];
		assert range(99, 0) inter range(0, 200, 40) = [80, 40, 0];
		assert remove_duplicates(range(99) + range(120)) = range(120);
		assert range(99) contains_all [5, 99] and !(range(99) contains_any [100, -1]);
	}

	test "ranges" {
		assert [range(2), range(3, 1), range(0, 7, 3)] = [[0, 1, 2], [3, 2, 1], [0, 3, 6]];
		assert range(2147483645, 2147483647, 2) = [2147483645, 2147483647];
		assert is_error(range(0, 5, 0)) and is_error(range(0, 5, -1));
		assert is_error(range(-2147483647, 2147483647));
	}

	test "combinations" {
		assert interleave([[1, 2, 3], [7], [8, 9]]) = [1, 7, 8, 2, 9, 3];
		assert cartesian_product([[1, 2], [3, 4]]) = [[1, 3], [1, 4], [2, 3], [2, 4]];
		assert is_error(cartesian_product(list_with(40, [0, 1])));
	}

	test "maps keep their order and give nil for a missing key" {
		map<string, int> m <- create_map(["b", "a"], [2, 1]);
		assert (m + ("c"::3)).keys = ["b", "a", "c"];
		assert [m index_of 1, reverse(m)[2]] = ["a", "b"];
		assert m["z"] = nil;
		assert [first(m), last(m), length(m)] = [2, 1, 2];
	}

	test "a species is a container of its agents" {
		assert [walker[2].load, last(walker).load, walker index_of walker[1]] = [20, 30, 1];
		assert walker[0] in walker and !(world in walker);
		assert walker where (each.load > 10) = [walker[2], walker[3]];
		assert walker sum_of each.load = 60;
	}

	test "iterators" {
		list<string> words <- ["pear", "fig", "plum", "yam"];
		assert words sort_by length(each) = ["fig", "yam", "pear", "plum"];
		assert words group_by length(each) = [4::["pear", "plum"], 3::["fig", "yam"]];
		assert words frequency_of first(each) = ["p"::2, "f"::1, "y"::1];
		assert words as_map (length(each)::each) = [4::"pear", 3::"fig"];
		assert [words with_max_of length(each), words last_with (length(each) = 4)] = ["pear", "plum"];
		assert [[1], [2, 3]] accumulate each = [1, 2, 3];
		assert list_with(3, each * each) = [0, 1, 4];
		assert [0, 2, 0.5] where each = [2, 0.5];
	}

	test "an iterator survives its list being emptied" {
		list<int> a <- [1, 2, 3];
		assert a collect (world.emptied(a) + each) = [1];
	}

	test "sums keep the type of their terms" {
		assert [sum([1, 2]), sum([1, 2.5]), mean([1, 2]), max([1, 7, 3])] = [3, 3.5, 1.5, 7];
		assert sum([{1, 2}, {3, 4}]) = {4, 6} and mean([{1, 2}, {3, 4}]) = {2, 3};
		list untyped <- [1, 2];
		assert sum(untyped) is int;
		assert max(["9", "10"]) = 10.0;
		assert min([]) = nil and mean([]) = 0.0;
	}

	test "a sum adds in the order of its items, with or without a list between" {
		list<float> terms <- [1e16, 1.0, -1e16, 1.0];
		list<float> collected <- terms collect each;
		assert [sum(collected), sum(terms collect each), terms sum_of each] = [1.0, 1.0, 1.0];
	}
}
