// Outbreaks by chance in a small school: how large do they get as contacts grow?
model outbreaks

global {
	int pupils <- 200;
	float contacts <- 1.5;  // that would infect, for each case
	int susceptible <- pupils - 1;
	int ill <- 1;
	int cases <- 1;

	reflex next_generation {
		ill <- binomial(susceptible, 1 - exp(-contacts * ill / pupils));
		susceptible <- susceptible - ill;
		cases <- cases + ill;
	}
}

experiment sweep type: batch repeat: 50 keep_seed: true until: ill = 0 {
	parameter "Contacts" var: contacts min: 0.5 max: 3.0 step: 0.25;

	reflex summarise {
		write "" + contacts + ": " + (simulations count (each.cases > 20)) + " of 50 outbreaks were large";
	}

	permanent {
		display size {
			chart "Mean size of an outbreak" type: xy x_label: "contacts" y_label: "cases" {
				data "Cases" value: {contacts, simulations mean_of each.cases};
			}
		}
	}
}
