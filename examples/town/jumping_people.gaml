// The town again, with an epidemic equation in each building that moves the people themselves.
// A deterministic solve would give a building 0.03 new cases, and the model would have to carry such
// fractions from cycle to cycle and pick someone when they add up to one. Here `agents:` does it all:
// the variables count the occupants, and an occupant's `health` changes when that person jumps.
model jumping_people

global {
	int population <- 400 min: 1;
	int first_cases <- 4 min: 0;
	float contacts <- 2.0 min: 0.0;  // close enough to infect, for each person in a day indoors
	float incubation <- 2 #day;
	float illness <- 4 #day;
	int days <- 20 min: 1;

	float step <- 30 #mn;
	float hour -> (time / #h) - 24 * int(time / #day);

	file road_map <- geojson_file("roads.geojson");
	file building_map <- geojson_file("buildings.geojson");
	geometry shape <- envelope(road_map);
	graph streets;

	int people_who_are (string state) { return person count (each.health = state); }

	init {
		create road from: road_map;
		streets <- as_edge_graph(road);
		create building from: building_map with: [use::string(read("use"))];

		list<building> homes <- building where (each.use = "home");
		list<building> day_places <- building - homes;
		create person number: population {
			home <- one_of(homes);
			day_place <- one_of(day_places);
			location <- any_location_in(home);
			do enter(home);
		}
		ask first_cases among person { health <- "ill"; }
	}

	reflex finish when: time + step >= days * #day {
		write "After " + days + " days " + (population - people_who_are("susceptible")) + " of " + population
			+ " have been infected.";
		do pause;
	}
}

species road {
	aspect default { draw shape + 3.0 color: #lightgray; }
}

species building {
	string use;
	list<person> occupants;

	float t;
	float susceptible;
	float incubating;
	float ill;
	float recovered;
	float infections -> contacts / #day * susceptible * ill / length(occupants);

	equation epidemic {
		diff(susceptible, t) = -infections;
		diff(incubating, t) = infections - incubating / incubation;
		diff(ill, t) = incubating / incubation - ill / illness;
		diff(recovered, t) = ill / illness;
	}

	reflex spread when: not empty(occupants) {
		solve epidemic method: #markov step_size: step agents: occupants compartment: health;
	}

	aspect default { draw shape color: #gainsboro border: #gray; }
}

species person skills: [moving] {
	string health <- "susceptible";
	float speed <- rnd(3.0, 5.0) #km / #h;
	float leaves_at <- rnd(7.0, 9.0);
	float returns_at <- rnd(15.5, 18.5);
	building home;
	building day_place;
	building indoors;
	building bound_for;
	point seat;

	action enter (building place) {
		indoors <- place;
		place.occupants << self;
	}

	reflex set_out when: indoors != nil {
		bound_for <- (hour >= leaves_at and hour < returns_at) ? day_place : home;
		if (bound_for != indoors) {
			indoors.occupants >> self;
			indoors <- nil;
			seat <- any_location_in(bound_for);
		}
	}

	reflex walk when: indoors = nil {
		do goto target: seat on: streets;
		if (location = seat) { do enter(bound_for); }
	}

	aspect default {
		map<string, rgb> colors <- [
			"susceptible"::#steelblue, "incubating"::#orange, "ill"::#firebrick, "recovered"::#seagreen
		];
		draw circle(2.5) color: colors[health];
	}
}

experiment main type: gui {
	parameter "Population" var: population;
	parameter "First cases" var: first_cases;
	parameter "Contacts in a day" var: contacts;

	output {
		display town_map refresh: every(4 #cycles) {
			species road;
			species building;
			species person;
		}
		display curves refresh: every(4 #cycles) {
			chart "The epidemic" type: series x_serie: time / #day x_label: "day" y_label: "people" {
				data "Susceptible" value: people_who_are("susceptible") color: #steelblue marker: false;
				data "Incubating" value: people_who_are("incubating") color: #orange marker: false;
				data "Ill" value: people_who_are("ill") color: #firebrick marker: false;
				data "Recovered" value: people_who_are("recovered") color: #seagreen marker: false;
			}
		}
	}
}
