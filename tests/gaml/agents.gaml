// Attributes, creation, death and inheritance.
model agents

global {
	int changes;
	list<string> log;
	int late <- early + 1;
	int early <- 4;
	int doubled -> 2 * early;
}

species tank {
	float level <- 5.0 min: 0.0 max: ceiling;
	float ceiling <- 3.0;
	string mode <- "on" among: ["on", "off"];
	int watched on_change: { changes <- changes + 1; };
	point corner <- {5, -5} min: {0, 0} max: {1, 1};
	point goal;
	list<int> empty_at_first;
}

species animal {
	int legs <- 4 max: 8;
	float size <- 1.0;
	init { log << "animal"; }
	abort { log << "gone " + name; }
	string sound (int times <- 1) { return "-"; }
	action quit {
		do die;
		log << "after death";
	}
}

species dog parent: animal {
	int legs <- 20;
	float size -> legs / 2;
	init { log << "dog"; }
	string sound (int times <- 2, string word <- "wuf") { return word + times + super.sound(); }
}

species club {
	int index <- 7;
	list<animal> members;
}

species house {
	int number <- 12;
	species room {
		int door -> number * 10 + index;
	}
	init { create room number: 2; }
}

experiment tests type: test {
	setup {
		log <- [];
		ask animal { do die; }
		ask dog { do die; }
		log <- [];
	}

	test "an attribute is initialised after those that it reads" {
		assert late = 5;
		early <- 6;
		assert doubled = 12;
	}

	test "bounds hold for first values and assignments" {
		create tank returns: made;
		tank it <- made[0];
		assert it.level = 3.0;
		it.level <- -2.0;
		assert it.level = 0.0;
		assert it.corner = {1, 0};
		assert it.goal = nil;
		assert it.empty_at_first = [];
	}

	test "a value outside among is an error" {
		create tank returns: made;
		try { made[0].mode <- "broken"; } catch { log << #current_error; }
		assert made[0].mode = "on";
		assert log[0] contains "not among";
	}

	test "on_change runs only when the value changes" {
		create tank {
			watched <- 1;
			watched <- 1;
			watched <- 2;
		}
		assert changes = 2;
	}

	test "a redefinition is seen through the parent's type" {
		create dog returns: made;
		animal seen <- made[0];
		assert log = ["animal", "dog"];
		assert seen.legs = 8;
		assert seen.size = 4.0;
		assert seen.sound() = "wuf2-";
		assert seen.sound(3) = "wuf3-";
	}

	test "with gives first values before init" {
		int n <- 0;
		create animal number: 2 with: [legs::2, size::7] returns: made;
		assert made collect [each.legs, each.size] = [[2, 7.0], [2, 7.0]];
	}

	test "death runs abort and ends what the agent was doing" {
		create animal returns: made;
		string who <- made[0].name;
		ask made {
			do quit;
			log << "after the call";
		}
		assert log = ["animal", "gone " + who];
		assert dead(made[0]);
		assert empty(animal);
		assert is_warning(made[0].legs);
	}

	test "ask goes through the agents that were there at its start" {
		create animal number: 3;
		int turns <- 0;
		ask animal {
			create animal;
			turns <- turns + 1;
		}
		assert [turns, length(animal)] = [3, 6];
	}

	test "a model's own attribute hides a built-in of its name" {
		create club returns: made;
		create animal;
		made[0].members << first(animal);
		assert [made[0].index, length(made[0].members)] = [7, 1];
	}

	test "a nested species sees its host" {
		create house returns: made;
		assert made[0].room collect each.door = [120, 121];
		assert first(made[0].room).host = made[0];
		list<room> rooms <- list(made[0].room);
		ask made { do die; }
		assert dead(rooms[1]);
	}

	test "a cast to a number measures what is none" {
		assert [int([4, 5, 6]), float(["a"::1]), float(square(3)), float({2, 3})] = [3, 1.0, 9.0, 0.0];
		assert float(unknown(starting_date + 90)) = 90.0;
		assert list(date([2024, 2, 29, 8, 30])) = [2024, 2, 29, 8, 30, 0];
	}

	test "loose forms of GAMA's own models" {
		assert my(cycle) = cycle;
		assert color is rgb;
		assert tell(msg: "done", add_name: false) = "done";
		assert circle(2, nil).location distance_to {0, 0} < 1e-9;
		assert union(square(2) at_location {0, 0} + square(2) at_location {5, 0}).area = 8.0;
		assert date("2019-09-01-08-00-00") = date([2019, 9, 1]);
		self[7] <- "seven";
		assert self["7"] = "seven";
		self[] >- "7";
		assert self["7"] = nil;
		assert (square(2) + (1.0, 4, #round)).area > 4 + 8;
	}

	test "a model's file tells of itself" {
		gaml_file own <- gaml_file("imports/importing.gaml");
		assert own.valid;
		assert own.imports = ["pond.gaml", "importing.gaml"];
		assert gaml_file("graph_species.gaml").experiments = ["graph_species"];
	}

	test "an untyped value is looked into at run time" {
		create dog returns: made;
		list mixed <- [made[0], {1, 2}, 3];
		assert mixed[0].legs = 8;
		assert mixed[1].y = 2.0;
		assert mixed[2] + 1 = 4;
		assert (mixed[2] * 2) is int;
		assert mixed[0].sound(times: 5) = "wuf5-";
		assert is_error(unknown("a") * mixed[2]);
	}

	test "an agent of another species in a typed list is an error, not a wrong number" {
		create tank returns: tanks;
		create dog returns: dogs;
		unknown alias <- tanks;
		list(alias) << dogs[0];
		assert is_error(last(tanks).level);
	}
}
