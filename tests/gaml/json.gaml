model json

experiment json type: test {
	test "writing" {
		assert to_json([1, 2.5, "a\"\n", true, nil]) = '[1,2.5,"a\\"\\n",true,null]';
		assert to_json([1::[]]) = '{"1":[]}';
		assert to_json(["a"::[1]], true) = '{\n  "a": [\n    1\n  ]\n}';
	}

	test "every kind of value reads back" {
		list values <- [{1, 2, 3}, #red, date("2024-02-29 01:02:03.5"), 1::"a", matrix([[1, 2], [3, 4], [5, 6]]), 1.0E-300];
		assert from_json(to_json(values)) = values;
	}

	test "numbers keep their size" {
		assert from_json("[3000000000, 7]") = [3.0E9, 7];
		assert from_json('[-Infinity, "NaN"]') = [-#infinity, "NaN"];
	}

	test "broken or endless JSON is an error" {
		assert is_error(from_json("")) and is_error(from_json("{a: 1}"));
		assert is_error(from_json(concatenate(list_with(100000, "["))));
	}
}
