model strings

experiment strings type: test {
	test "positions count characters, not bytes" {
		assert length("naïve 😀") = 7;
		assert "été chaud" index_of "ch" = 4;
		assert "été été" last_index_of "té" = 5;
		assert "abc" index_of "z" = -1;
		assert "héllo" at 1 = "é" and "abc" at 3 = "" and "abc" at -1 = "";
		assert copy_between("héllo", -2, 2) = "hé" and copy_between("abc", 2, 1) = "";
		assert first("éa") = "é" and last("aé") = "é" and last("") = "";
		assert reverse("añb") = "bña";
	}

	test "case follows Unicode" {
		assert upper_case("straße é") = "STRASSE É";
		assert lower_case("ÉΩ") = "éω";
		assert capitalize("élan vital") = "Élan vital";
	}

	test "splitting and joining" {
		assert "a, b,,c" split_with ", " = ["a", "b", "c"];
		assert "aé→bè" split_with "→" = ["aé", "bè"];
		assert split_with("a::b:c::::d::", "::", true) = ["a", "b:c", "", "d"];
		assert concatenate(["a", "b"], "--") = "a--b";
		assert replace("aaa", "aa", "b") = "ba" and replace("ab", "", "-") = "-a-b-";
		assert "a\nb\n" indented_by 1 = "\ta\n\tb\n";
		assert "abc" contains_any [1, "bc"] and !("abc" contains_all ["a", "z"]);
	}

	test "regular expressions" {
		assert regex_matches("S=99, I=1", "\\d+") = ["99", "1"];
		assert regex_matches("é", "x*") = ["", ""];
		assert replace_regex("2024-03", "(\\d+)-(?<m>\\d+)", "${m}/$1 \\$") = "03/2024 $";
		assert is_error(regex_matches("a", "("));
	}

	test "a pattern that backtracks without end is an error, and a long text is not" {
		assert is_error(regex_matches(concatenate(list_with(60, "a")) + "!b", "(a+)+b"));
		assert length(regex_matches(concatenate(list_with(100000, "ab")), "(a|b)+")) = 1;
	}

	test "numbers in text" {
		assert is_number("-1.5e3") and is_number("#1F") and is_number(".5");
		assert !is_number("") and !is_number("1,5") and !is_number("1e") and !is_number("nan");
	}
}
