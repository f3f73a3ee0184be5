model files

global {
	string scratch <- "/tmp/gamut-files-" + string(#now, "HHmmssSSS") + "/";

	string holding (string file_name, string content) {
		save content to: scratch + file_name format: "text";
		return scratch + file_name;
	}

	list<string> lines_of (string file_name) {
		return list<string>(text_file(scratch + file_name).contents);
	}
}

species town {
	int size;
	float rain;
}

experiment files type: test {
	test "a table's header, separator and type are guessed" {
		ask simulation {
			csv_file rain <- csv_file(holding("a.csv", "day;mm\r\n1;2\r\n\r\n2;0,5\r\n"));
			assert rain.attributes = ["day", "mm"];
			assert list(matrix(rain)) = [1.0, 2.0, 2.0, 0.5];
			assert list(matrix(csv_file(holding("b.csv", "1,2\n3.5,4")))) = [1.0, 2.0, 3.5, 4.0];
			assert list(matrix(csv_file(holding("c.csv", "Hue;0,5\nVinh;2")))) = ["Hue", "0.5", "Vinh", "2"];
		}
	}

	test "what is asked for wins over a guess" {
		ask simulation {
			assert list(matrix(csv_file(holding("d.csv", "a,b\n1,2"), false))) = ["a", "b", "1", "2"];
			assert list(matrix(csv_file(holding("e.csv", "1,2\n3,4"), ",", float, true))) = [3.0, 4.0];
			assert list(matrix(csv_file(holding("f.csv", "'a;b';c"), ";", "'", false))) = ["a;b", "c"];
		}
	}

	test "blanks round a quoted column name do not keep it from its attribute" {
		ask simulation {
			create town from: csv_file(holding("blanks.csv", '"size "," rain"\n5,0.5'), true) {
				assert size = 5 and rain = 0.5;
				do die;
			}
		}
	}

	test "agents are made from rows, and saved as rows" {
		ask simulation {
			create town from: csv_file(holding("g.csv", "people,rain,name\n5,0.5,Hue\n7,1.5,Vinh")) with: [size::int(read("people"))];
			assert town collect [each.name, each.size, each.rain] = [["Hue", 5, 0.5], ["Vinh", 7, 1.5]];
			save town to: scratch + "h.csv" attributes: ["who"::name, "twice"::2 * size];
			assert lines_of("h.csv") = ["who,twice", "Hue,10", "Vinh,14"];
			save town to: scratch + "h.csv";
			assert first(lines_of("h.csv")) = "cycle,name,location.x,location.y,location.z,size,rain";
		}
	}

	test "appending writes one header" {
		ask simulation {
			loop i from: 1 to: 2 {
				save [i, i / 2] to: scratch + "deep/i.csv" rewrite: false;
			}
			assert lines_of("deep/i.csv") = ["i,i / 2", "1,0.5", "2,1.0"];
		}
	}

	test "a matrix reads back as it was" {
		ask simulation {
			loop cells over: [matrix([[1, 2], [3, 4], [5, 6]]), matrix([[1.0E-30, 2.0], [0.1, -4.0]]), matrix([["=1+1", "a,\"b"], ["", ""]])] {
				save cells to: scratch + "j.csv";
				assert matrix(csv_file(scratch + "j.csv")) = cells;
			}
			assert first(lines_of("j.csv")) = "'=1+1,\"\"";
		}
	}

	test "text, properties, JSON and images read back" {
		ask simulation {
			save text_file(scratch + "k.txt", ["one", "two"]);
			assert lines_of("k.txt") = ["one", "two"];
			map entries <- ["a key"::"x=1\n", "b"::""];
			save entries to: scratch + "l.properties";
			assert map(file(scratch + "l.properties")) = entries;
			save entries to: scratch + "m.json";
			assert map(json_file(scratch + "m.json")) = entries;
			matrix<int> pixels <- matrix([[int(#red), int(#lime)], [int(#blue), int(rgb(1, 2, 3, 4))]]);
			save pixels to: scratch + "n.png";
			assert matrix(image_file(scratch + "n.png")) = pixels;
			assert (image_file(scratch + "n.png") as_matrix {4, 4})[1, 2] = int(#lime);
			assert is_error(matrix(image_file(holding("o.png", "not a picture"))));
		}
	}

	test "folders are listed, copied, packed and deleted" {
		ask simulation {
			string written <- holding("p/b.txt", "bee") + holding("p/a.txt", "");
			assert list(folder(scratch + "p")) = ["a.txt", "b.txt"];
			assert zip([scratch + "p"], scratch + "p.zip") and unzip(scratch + "p.zip", scratch + "q");
			assert copy_file(scratch + "q", scratch + "r") and lines_of("r/p/b.txt") = ["bee"];
			assert delete_file(scratch + "r") and !folder_exists(scratch + "r");
		}
	}

	test "a 3D model is its faces, stood up by the turn" {
		ask simulation {
			geometry sail <- geometry(obj_file(holding("s.obj", "v 0 0 0\nv 4 0 0\nv 0 3 0\nf 1/1 2/1 -1/1"), 90::{-1, 0, 0}));
			assert sail.points max_of each.z = 3.0 and sail.width = 4.0;
			assert is_error(geometry(obj_file(holding("t.obj", "v 0 0 0\nf 1 2 3"))));
		}
	}

	test "faults are errors" {
		ask simulation {
			assert is_error(length(csv_file(scratch + "absent.csv")));
			assert is_error(command("true"));
			bool has_failed <- false;
			try {
				save "x" to: "/dev/full" format: "text";
			} catch {
				has_failed <- true;
			}
			assert has_failed;
			assert delete_file(scratch);
		}
	}
}
