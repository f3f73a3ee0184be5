/**
 * Every type of chart, on one model: a fever that spreads among the people of four districts.
 */
model chart_types

global {
	list<string> districts <- ["North", "East", "South", "West"];
	list<string> states <- ["susceptible", "infected", "recovered"];
	list<rgb> colors <- [rgb(47, 111, 208), rgb(224, 88, 60), rgb(32, 156, 116)];
	float contagion <- 0.25 min: 0.0 max: 1.0;

	init {
		create person number: 400;
		ask 6 among person { health <- "infected"; }
	}

	int count_of (string wanted) { return person count (each.health = wanted); }

	list<int> by_district (string wanted) {
		list<int> counts;
		loop name_of_district over: districts {
			counts << person count (each.health = wanted and each.district = name_of_district);
		}
		return counts;
	}

	// Mean, median, lower and upper quartile, minimum and maximum.
	list<float> ages_in (string wanted) {
		list<float> ages <- (person where (each.district = wanted) collect each.age) sort_by each;
		int count <- length(ages);
		return [mean(ages), ages[count div 2], ages[count div 4], ages[(3 * count) div 4], first(ages), last(ages)];
	}

	reflex end when: cycle = 59 { do pause; }
}

species person {
	string district <- one_of(districts);
	float age <- rnd(5.0, 50.0 + 10 * (districts index_of district));
	string health <- "susceptible";
	int days_ill;

	reflex ail when: health = "infected" {
		days_ill <- days_ill + 1;
		ask one_of(person) {
			if health = "susceptible" and flip(contagion) { health <- "infected"; }
		}
		if flip(3 / (15 + age / 2)) { health <- "recovered"; }
	}
}

experiment gallery type: gui {
	parameter "Contagion" var: contagion;

	output {
		monitor "Infected" value: count_of("infected") color: colors[1];
		monitor "Recovered" value: count_of("recovered") color: colors[2];

		display series {
			chart "Course of the fever" type: series y_label: "people" {
				data "susceptible" value: count_of("susceptible") color: colors[0] marker: false;
				data "infected" value: count_of("infected") color: colors[1] marker: false style: area;
				data "recovered" value: count_of("recovered") color: colors[2] marker: false;
			}
		}
		display xy {
			chart "Phase portrait" type: xy x_label: "susceptible" y_label: "infected" {
				data "path" value: {count_of("susceptible"), count_of("infected")} color: colors[1];
			}
		}
		display scatter {
			chart "Length of the illness" type: scatter x_label: "age" y_label: "days" {
				data "people" value: person where (each.days_ill > 0) collect {each.age, each.days_ill};
			}
		}
		display histogram {
			chart "Health by district" type: histogram style: stack x_serie_labels: districts {
				datalist states value: states collect by_district(each) color: colors;
			}
		}
		display pie {
			chart "Health" type: pie style: ring {
				datalist states value: states collect count_of(each) color: colors;
			}
		}
		display radar {
			chart "Spared and recovered" type: radar x_serie_labels: districts {
				data "susceptible" value: by_district("susceptible") color: colors[0];
				data "recovered" value: by_district("recovered") color: colors[2];
			}
		}
		display heatmap {
			chart "People by health and district" type: heatmap x_serie_labels: states y_serie_labels: districts {
				data "people" value: states collect by_district(each);
			}
		}
		display boxes {
			chart "Age by district" type: box_whisker x_serie_labels: districts y_label: "years" {
				data "age" value: districts collect ages_in(each);
			}
		}
	}
}
