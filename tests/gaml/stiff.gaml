// #bdf and until:. The stiff answers are from SciPy's Radau method at a relative tolerance of 1e-11.
model stiff

global {
	bool near (float value, float expected, float tolerance) {
		return abs(value - expected) <= tolerance * abs(expected);
	}
}

species reactor {
	float t;
	float a <- 1.0;
	float b;
	float c;
	equation robertson {
		diff(a, t) = -0.04 * a + 1e4 * b * c;
		diff(b, t) = 0.04 * a - 1e4 * b * c - 3e7 * b ^ 2;
		diff(c, t) = 3e7 * b ^ 2;
	}
}

species oscillator {
	float t;
	float x <- 2.0;
	float v;
	float mu <- 1000.0;
	equation van_der_pol {
		diff(x, t) = v;
		diff(v, t) = mu * (1 - x * x) * v - x;
	}
}

species plant {
	float t;
	float y1 <- 1.0;
	float y2;
	float y3;
	float y4;
	float y5;
	float y6;
	float y7;
	float y8 <- 0.0057;
	equation hires {
		diff(y1, t) = -1.71 * y1 + 0.43 * y2 + 8.32 * y3 + 0.0007;
		diff(y2, t) = 1.71 * y1 - 8.75 * y2;
		diff(y3, t) = -10.03 * y3 + 0.43 * y4 + 0.035 * y5;
		diff(y4, t) = 8.32 * y2 + 1.71 * y3 - 1.12 * y4;
		diff(y5, t) = -1.745 * y5 + 0.43 * y6 + 0.43 * y7;
		diff(y6, t) = -280 * y6 * y8 + 0.69 * y4 + 1.71 * y5 - 0.43 * y6 + 0.69 * y7;
		diff(y7, t) = 280 * y6 * y8 - 1.81 * y7;
		diff(y8, t) = -280 * y6 * y8 + 1.81 * y7;
	}
}

species ball {
	float t;
	float height <- 10.0;
	float velocity;
	equation flight {
		diff(height, t) = velocity;
		diff(velocity, t) = -9.81;
	}
}

// Heat on a ring, which loses some everywhere.
species segment {
	float t;
	float heat;
	list<segment> beside;
	equation conduction simultaneously: [segment] {
		diff(heat, t) = 1e4 * (sum(beside collect each.heat) - 2 * heat) - heat;
	}
}

experiment tests type: test {
	test "Robertson's kinetics" {
		create reactor {
			solve robertson method: #bdf t0: 0 tf: 1e5 scalAbsoluteTolerance: 1e-16;
			assert world.near(a, 0.01786592114221423, 1e-7);
			assert world.near(b, 7.274751468483865e-8, 1e-7);
			assert world.near(c, 0.9821340061102742, 1e-7);
		}
	}

	test "van der Pol's oscillator, through two jumps" {
		create oscillator {
			solve van_der_pol method: #bdf t0: 0 tf: 2000;
			assert world.near(x, 1.706167732170951, 1e-6);
			assert world.near(v, -8.928097010242956e-4, 1e-6);
		}
	}

	test "HIRES" {
		create plant {
			solve hires method: #bdf t0: 0 tf: 321.8122 scalAbsoluteTolerance: 1e-14;
			list<float> found <- [y1, y2, y3, y4, y5, y6, y7, y8];
			list<float> expected <- [7.371312573325969e-4, 1.4424857263162442e-4, 5.888729740968137e-5,
				1.1756513432832046e-3, 2.3863561988322433e-3, 6.238968252745463e-3, 2.8499983951866133e-3,
				2.8500016048133587e-3];
			loop k from: 0 to: 7 { assert world.near(found[k], expected[k], 1e-7); }
		}
	}

	test "a wave of heat on a ring of agents decays at its known rate" {
		create segment number: 200 { heat <- cos(360 * index / 200); }
		ask segment { beside <- [segment[(index + 199) mod 200], segment[(index + 1) mod 200]]; }
		ask segment[0] {
			solve conduction method: #bdf t0: 0 tf: 0.1;
			assert world.near(heat, exp(0.1 * (2e4 * (cos(360 / 200) - 1) - 1)), 1e-7);
		}
	}

	test "a ball bounces at the times of the closed form, by every method" {
		loop name over: [#Midpoint, #rk4, #Gill, #ThreeEighthes, #Luther, #DormandPrince54, #dp853, #HighamHall54,
			#GraggBulirschStoer, #AdamsBashforth, #AdamsMoulton, #bdf] {
			string chosen <- name;
			create ball {
				float fall <- sqrt(2 * 10 / 9.81);
				loop bounces from: 0 to: 4 {
					solve flight method: chosen step_size: 0.05 t0: t tf: 100 until: height <= 0 and velocity < 0;
					assert world.near(t, fall * (1 + 2 * 0.8 * (1 - 0.8 ^ bounces) / (1 - 0.8)), 1e-8);
					velocity <- -0.8 * velocity;
				}
			}
		}
	}

	test "a condition that is already true takes no step" {
		create ball {
			solve flight t0: 3 tf: 4 until: height > 5;
			assert [t, height, velocity] = [3.0, 10.0, 0.0];
		}
	}

	test "a condition may read the time and the locals, and ends the history" {
		create ball {
			float limit <- 0.25;
			solve flight step_size: 0.1 t0: 0 tf: 1 until: t >= limit;
			assert world.near(velocity, -9.81 * 0.25, 1e-12);
			assert length(t[]) = 4 and last(t[]) = t;
		}
	}

	test "each of many agents stops at its own time" {
		create ball number: 40 returns: dropped { height <- 1.0 + index; }
		ask dropped {
			float start <- height;
			solve flight step_size: 0.1 t0: 0 tf: 10 until: height <= 0;
			assert world.near(t, sqrt(2 * start / 9.81), 1e-12);
		}
	}
}
