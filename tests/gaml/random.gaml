// The draws themselves are compared with GAMA's in conformance/language/random_stream.gaml. Here a sample
// must have the mean and the variance of its law.
model random

global {
	int size <- 20000;

	// Within five standard errors for the mean, and a tenth for the variance.
	bool follows (list<float> draws, float law_mean, float law_variance) {
		return abs(mean(draws) - law_mean) < 5 * sqrt(law_variance / size) and abs(variance(draws) / law_variance - 1) < 0.1;
	}

	setup {
		seed <- 7.0;
	}

	test "uniform laws" {
		assert follows(list_with(size, rnd(2.0, 5.0)), 3.5, 0.75);
		assert follows(list_with(size, rnd(1, 6)), 3.5, 35 / 12);
		assert remove_duplicates(list_with(200, rnd(2, 12, 4))) sort_by each = [2, 6, 10];
		assert remove_duplicates(list_with(200, rnd(0.1, 0.3, 0.1))) sort_by each = [0.1, 0.2, 0.3];
	}

	test "counts" {
		assert follows(list_with(size, poisson(3.5)), 3.5, 3.5);
		assert follows(list_with(size, binomial(100, 0.3)), 30.0, 21.0);
		assert [poisson(0), binomial(64, 0), binomial(64, 1)] = [0, 0, 64];
	}

	test "continuous laws" {
		assert follows(list_with(size, gauss(1, 2)), 1.0, 4.0);
		assert follows(list_with(size, exp_rnd(2)), 2.0, 4.0);
		assert follows(list_with(size, gamma_rnd(3, 2)), 6.0, 12.0);
		assert follows(list_with(size, gamma_rnd(0.5, 2)), 1.0, 2.0);
		assert follows(list_with(size, weibull_rnd(2, 1)), sqrt(#pi) / 2, 1 - #pi / 4);
		assert follows(list_with(size, lognormal_rnd(0, 0.5)), exp(0.125), (exp(0.25) - 1) * exp(0.25));
	}

	test "truncated laws keep to their bounds" {
		assert list_with(500, truncated_gauss({5, 1})) all_match (abs(each - 5) <= 1);
		assert list_with(500, gamma_trunc_rnd(2, 1, 1, 2)) all_match (each >= 1 and each <= 2);
		assert list_with(500, weibull_trunc_rnd(2, 1, 0.5, true)) all_match (each <= 0.5);
	}

	test "choices" {
		assert follows(list_with(size, rnd_choice([1, 0, 3])), 1.5, 0.75);
		assert rnd_choice(["never"::0, "always"::2]) = "always";
		assert shuffle(range(30)) sort_by each = range(30);
		assert length(remove_duplicates(10 among range(30))) = 10;
		assert sample([1, 2, 3], 2, false, [1, 0, 1]) sort_by each = [1, 3];
		assert one_of([]) = nil;
	}

	test "a law that cannot be drawn from is an error" {
		assert is_error(poisson(-1)) and is_error(binomial(5, 1.5)) and is_error(gamma_rnd(0, 1));
		assert is_error(rnd_choice([0, 0])) and is_error(rnd(0, 5, 0));
		assert is_error(weibull_trunc_rnd(2, 1, 3, 2));
	}
}

experiment random type: test { }
