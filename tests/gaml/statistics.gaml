// The long decimals come from SciPy.
model statistics

global {
	list<int> xs <- [2, 4, 4, 4, 5, 5, 7, 9];
	list<int> ys <- [1, 3, 2, 5, 4, 7, 6, 12];

	bool near (list<float> found, list<float> wanted) {
		return length(found) = length(wanted) and range(length(wanted) - 1) all_match (abs(found[each] - wanted[each]) < 1e-9);
	}

	test "centres and spreads" {
		assert [median(xs), median([1.0, 2.0]), variance(xs), standard_deviation(xs), mean_deviation(xs)] = [4, 1.5, 4.0, 2.0, 1.5];
		assert near([geometric_mean(xs), harmonic_mean(xs)], [4.603215596046735, 4.201750729470613]);
		assert near([skewness(xs), kurtosis(xs), quantile(xs, 0.8)], [0.8184875533567996, 0.940625, 6.2]);
		assert near([geometric_mean(list_with(1000, 1000.0)) / 1000, gini([0, 0, 0, 8])], [1.0, 0.75]);
	}

	test "correlation is Pearson's times n / (n - 1), as in GAMA" {
		assert near([covariance(xs, ys), correlation(xs, ys)], [6.7142857142857135, 0.9065321810272898 * 8 / 7]);
		assert is_error(covariance(xs, [1]));
	}

	test "classes" {
		assert split_using([1, 5, 2, 9], [2, 6]) = [[1], [5, 2], [9]];
		assert split_in([0, 1, 2, 3, 4], 2, false) = [[0, 1, 2], [3, 4]];
		assert distribution_of(xs, 2, 0, 10) at "values" = [4, 4];
		assert distribution_of(xs, 3) at "legend" = ["[0.0:4.0]", "[4.0:8.0]", "[8.0:12.0]"];
		assert distribution2d_of(xs, ys, 2, 0, 10, 2, 0, 12) at "values" = [[4, 0], [1, 3]];
	}

	test "distribution functions" {
		assert near([incomplete_gamma(2.5, 1.5), incomplete_beta(2, 3, 0.4), gamma(5), binomial_coeff(10, 3)], [0.3000141641213724, 0.5248, 24, 120]);
		assert near([pbinom(3, 10, 0.4), pchisq(3, 2), pgamma(2, 3, 2)], [0.3822806016, 0.7768698398515702, 0.7618966944464556]);
		assert near([student_area(-1.3, 7), student_t_inverse(0.975, 7)], [0.11738391769618858, 2.364624251592784]);
		assert near([normal_inverse(0.975, 0, 1), pnorm(1.959963984540054, 0, 1)], [1.959963984540054, 0.975]);
		assert near([pValue_for_fStat(3, 2, 10), t_test(xs, [1, 3, 2, 5, 4])], [0.095367431640625, 0.08070459251127192]);
		assert is_error(gamma(0)) and is_error(pbinom(1, 2, 1.5));
	}

	test "densities" {
		assert near([gamma_density(2, 3, 0.5), weibull_density(2, 1.5, 3), lognormal_density(2, 1, 0.5)],
			[0.2930502222197468, 0.23687782228285617, 0.330464565983484]);
	}

	test "regression explains the first column" {
		regression fit <- build(matrix([[2, 4, 5, 9], [1, 2, 3, 4]]));
		assert near(fit.parameters + [predict(fit, [10]), rSquare(fit)], [-0.5, 2.2, 21.5, 0.8961538461538463]);
		assert is_error(build(matrix([[1, 2, 3], [1, 1, 1]])));
	}

	test "clusters" {
		list<list<int>> points <- [[0, 0], [90, 90], [1, 0], [91, 90], [0, 1]];
		assert kmeans(points, 2) sort_by first(each) = [[0, 2, 4], [1, 3]];
		assert dbscan(points, 1.5, 2) = [[0, 2, 4], [1], [3]];
		assert is_error(kmeans(points, 6)) and is_error(kmeans([[1], [1, 2]], 1));
	}

	test "likeness" {
		assert [dtw([1, 2, 3], [1, 1, 2, 4]), dtw([0, 5, 0], [5, 0, 0], 0)] = [1.0, 10.0];
		assert kappa(["a", "a", "b", "b"], ["a", "b", "b", "b"], ["a", "b"]) = 0.5;
	}

	test "the weightier criterion decides between two that each win on one" {
		list<list<float>> options <- [[1.0, 0.2], [0.1, 0.1], [0.2, 1.0]];
		list<map> criteria <- [["name"::"cost", "weight"::1, "v"::5, "v2p"::0.3], ["name"::"gain", "weight"::3, "v"::5, "v2p"::0.9]];
		assert [weighted_means_DM(options, criteria), promethee_DM(options, criteria), electre_DM(options, criteria, 0.7)] = [2, 2, 2];
		assert [evidence_theory_DM(options, criteria), evidence_theory_DM(options, criteria, false)] = [2, 2];
		assert fuzzy_choquet_DM(options, ["cost", "gain"], [["cost"]::0.8, ["gain"]::0.1]) = 0;
		assert promethee_DM([], criteria) = -1;
	}
}

experiment statistics type: test { }
