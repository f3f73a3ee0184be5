model colors

experiment colors type: test {
	test "colours from other values" {
		assert rgb("#FF8000") = rgb(255, 128, 0) and rgb("Red") = #red and rgb("rgb (1, 2, 3, 4)") = rgb(1, 2, 3, 4);
		assert rgb([300, -1, 5]) = rgb(255, 0, 5) and rgb(int(#teal)) = #teal;
		assert rgb(#red, 0.5).alpha = 127 and rgb(0, 0, 0, 1).alpha = 1 and rgb(0, 0, 0, 1.0).alpha = 255;
		assert string(rgb(1, 2, 3)) = "rgb (1, 2, 3, 255)" and string(#gray) = "gray";
		assert is_error(rgb("bleu"));
	}

	test "hue, saturation and brightness" {
		assert [0, 1, 2, 3, 4, 5] collect hsb(each / 6, 1.0, 1.0) = [#red, #yellow, #lime, #cyan, #blue, #magenta];
		assert hsb(0.25, 0.5, 0.8) = rgb(153, 204, 102);
		assert darker(#white) = #white.darker;
		assert to_hsb(#cyan) = [0.5, 1.0, 1.0];
	}

	test "arithmetic stays within the channels" {
		assert rgb(200, 10, 0) + rgb(100, 10, 0) = rgb(255, 20, 0);
		assert rgb(5, 7, 9) / 2 = rgb(2, 3, 4) and rgb(5, 7, 9) / 2.0 = rgb(3, 4, 5);
		assert blend(#red, #blue, 0.25) = rgb(63, 0, 191);
		assert #white.darker = rgb(178, 178, 178) and rgb(0, 1, 200).brighter = rgb(0, 4, 255);
	}

	test "palettes" {
		assert brewer_colors("Set1", 2) = [rgb(228, 26, 28), rgb(55, 126, 184)];
		assert brewer_palettes(12, 12) contains_all ["Paired", "Set3"] and length(brewer_palettes(12, 12)) = 2;
		assert length(brewer_colors("OrRd")) = 13 and length(brewer_palettes(15)) = 9;
		assert brewer_colors("PuOr")[2] = rgb(230, 97, 1);
		assert gradient([#red, #lime, #blue]).values = [0.0, 0.5, 1.0];
		assert scale([#red::10, #blue::2]).values = [#blue, #red];
	}

	test "fonts and units" {
		assert font("Gill Sans-bold-14") = font("Gill Sans", 14, #bold);
		assert (font("Arial", 9) with_size 20).size = 20;
		assert 1 #mile = 1609.344 and 2 #h = 7200.0 and 1 #hl = 0.1 and 1 #foot = 12 #inch;
	}
}
