model maths

experiment maths type: test {
	test "halves round away from zero" {
		assert [round(2.5), round(-2.5), round(2.4), floor(-0.5)] = [3, -3, 2, -1];
		assert ceil(0.2) = 1.0;
		assert -1.005001 with_precision 2 = -1.01;
		assert string(-0.001 with_precision 1) = "0.0";
	}

	test "rounding leaves a huge number as it is" {
		assert 1e300 with_precision 3 = 1e300;
		assert is_error(1.5 with_precision -1);
	}

	test "angles are in degrees unless the name says radians" {
		assert [sin(90), cos(180), atan2(1, -1), acos(0)] = [1.0, -1.0, 135.0, 90.0];
		assert cos_rad(#pi) = -1.0;
	}

	test "powers and logarithms" {
		assert [sqrt(49), log(1000), fact(6), hypot(0, 3, 1, 5)] = [7.0, 3.0, 720.0, 5.0];
		assert log(81, 3) = 4.0;
		assert fact(2000000000) = #infinity;
		assert is_warning(sqrt(-1));
	}

	test "an int stays an int" {
		assert [abs(-3), signum(-0.2), signum(0)] = [3, -1, 0];
		assert even(-4) and !even(-3);
		assert between(2, 1, 3) and !between(3, 1, 3);
	}
}
