// An airborne infection in an imaginary town. People walk the roads between home and their day place, and
// each building solves an equation for the infectious particles in its air. One cycle is five minutes.
// The map is in degrees; it is projected to metres as it is read.
model town

global {
	int population <- 400 min: 1;
	int first_cases <- 4 min: 0;
	float emission <- 25.0 min: 0.0;    // infectious doses that an ill person breathes out in an hour
	float air_changes <- 1.0 min: 0.0;  // times an hour that a building's air is replaced
	int days <- 14 min: 1;

	float breathing <- 0.5;  // cubic metres an hour
	float step <- 5 #mn;
	float hour -> (time / #h) - 24 * int(time / #day);

	file road_map <- geojson_file("roads.geojson");
	file building_map <- geojson_file("buildings.geojson");
	geometry shape <- envelope(road_map);
	graph streets;

	int susceptible -> person count (each.health = "susceptible");
	int incubating -> person count (each.health = "incubating");
	int ill -> person count (each.health = "ill");
	int recovered -> person count (each.health = "recovered");

	init {
		create road from: road_map;
		streets <- as_edge_graph(road);
		create building from: building_map with: [use::string(read("use")), floors::int(read("floors"))];

		list<building> homes <- building where (each.use = "home");
		list<building> offices <- building where (each.use = "work");
		building school <- building first_with (each.use = "school");
		create person number: population {
			home <- one_of(homes);
			day_place <- flip(0.25) ? school : one_of(offices);
			location <- any_location_in(home);
			do enter(home);
		}
		ask first_cases among person { do become("ill", 4 #day); }
	}

	reflex finish when: time + step >= days * #day {
		write "After " + days + " days " + (population - susceptible) + " of " + population
			+ " have been infected.";
		do pause;
	}
}

species road {
	aspect default { draw shape + 3.0 color: rgb(120, 124, 130) depth: 0.5; }
}

species building {
	string use;
	int floors;
	float volume <- shape.area * floors * 2.5 #m;
	list<person> occupants;

	float t;
	int shedding;
	float doses;    // in a cubic metre of its air
	float inhaled;  // by each occupant during this cycle

	equation air {
		diff(doses, t) = (emission * shedding / volume - air_changes * doses) / #h;
		diff(inhaled, t) = breathing * doses / #h;
	}

	reflex breathe {
		shedding <- occupants count (each.health = "ill");
		inhaled <- 0.0;
		solve air method: #rk4 step_size: 1 #mn;
	}

	aspect default {
		int shade <- int(80 + 160 * exp(-20 * doses));
		draw shape color: rgb(245, shade, shade - 10) border: #gray depth: floors * 3 #m;
	}
}

species person skills: [moving] {
	float speed <- rnd(3.0, 5.0) #km / #h;
	float leaves_at <- rnd(7.0, 9.0);
	float returns_at <- rnd(15.5, 18.5);
	building home;
	building day_place;
	building indoors;
	building bound_for;
	point seat;

	string health <- "susceptible";
	float changes_at;

	action become (string new_health, float duration) {
		health <- new_health;
		changes_at <- time + duration;
	}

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

	reflex catch_it when: health = "susceptible" and indoors != nil {
		if (flip(1 - exp(-indoors.inhaled))) { do become("incubating", rnd(1.5, 3.0) #day); }
	}

	reflex progress when: (health = "incubating" or health = "ill") and time >= changes_at {
		do become(health = "incubating" ? "ill" : "recovered", rnd(3.0, 5.0) #day);
	}

	aspect default {
		map<string, rgb> colors <- [
			"susceptible"::#steelblue, "incubating"::#orange, "ill"::#firebrick, "recovered"::#seagreen
		];
		draw circle(2.5) at: location + {0, 0, indoors = nil ? 0 : indoors.floors * 3 + 1} color: colors[health];
	}
}

experiment main type: gui {
	parameter "Population" var: population;
	parameter "First cases" var: first_cases;
	parameter "Doses breathed out in an hour" var: emission;
	parameter "Air changes in an hour" var: air_changes;

	output {
		monitor "Ill" value: ill refresh: every(12 #cycles);
		monitor "Outdoors" value: person count (each.indoors = nil) refresh: every(12 #cycles);
		display town_map type: 3d refresh: every(12 #cycles) {
			camera "default" location: location + {0, 0.8 * shape.height, 0.75 * shape.height} target: location + {0, 110};
			graphics "fields" refresh: false { draw convex_hull(union(road)) + 45 color: rgb(206, 226, 190); }
			species road refresh: false;
			species building;
			species person;
		}
		display curves refresh: every(12 #cycles) {
			chart "The epidemic" type: series x_serie: time / #day x_label: "day" y_label: "people" {
				data "Susceptible" value: susceptible color: #steelblue marker: false;
				data "Incubating" value: incubating color: #orange marker: false;
				data "Ill" value: ill color: #firebrick marker: false;
				data "Recovered" value: recovered color: #seagreen marker: false;
			}
		}
	}
}
