"""gamut markov, and models run with --method and --runs."""

import csv
import io
import math

from harness import ROOT, CommandTest

OUTBREAK = ROOT / "examples" / "markov" / "outbreak.gaml"


def rows_of(text):
    rows = csv.DictReader(io.StringIO(text))
    return [{name: float(cell or "nan") for name, cell in row.items()} for row in rows]


class MarkovCommand(CommandTest):
    def markov(self, *arguments, rates="A,B\n-3,1\n3,-1\n", initial="1000,0", **expectations):
        return self.gamut("markov", self.file("rates.csv", rates), "--initial", initial, "--step", 0.1,
                          "--until", 0.3, "--seed", 1, *arguments, **expectations)

    def test_prints_a_row_for_each_multiple_of_the_step(self):
        for engine in ("agents", "counts"):
            printed = self.markov("--engine", engine, "--runs", 400).stdout
            self.assertTrue(printed.startswith("t,A_mean,A_sd,A_exact,B_mean,B_sd,B_exact\n"))
            rows = rows_of(printed)
            self.assertEqual([row["t"] for row in rows], [0, 0.1, 0.2, 0.3])
            share = 0.25 + 0.75 * math.exp(-4 * 0.3)
            self.assertAlmostEqual(rows[3]["A_exact"], 1000 * share, delta=1e-9)
            self.assertAlmostEqual(rows[3]["A_mean"], 1000 * share, delta=3.2)
            self.assertAlmostEqual(rows[3]["A_sd"], math.sqrt(1000 * share * (1 - share)), delta=2.3)

    def test_shares_agents_out_and_scales_back(self):
        last = rows_of(self.markov("--agents", "1e12", initial="0.75,0.25").stdout)[-1]
        self.assertAlmostEqual(last["A_mean"], 0.25 + 0.5 * math.exp(-1.2), delta=1e-6)
        self.assertTrue(1e-7 < last["A_sd"] < 1e-6)

    def test_gives_the_same_bytes_on_any_number_of_threads(self):
        for engine in ("agents", "counts"):
            results = set()
            for threads in (1, 2, 5):
                done = self.markov("--engine", engine, "--threads", threads, "--runs", 3, initial="2000000,5")
                results.add((done.stdout, (self.folder / "results/rates/report.html").read_text()))
            self.assertEqual(len(results), 1)

    def test_reads_a_file_from_a_european_spreadsheet(self):
        saved = "Taux\r\n\r\n\tA\tB\r\nA\t-3,0\t1\r\nB\t3,0\t-1\r\n".encode("utf-16")
        self.assertEqual(self.markov(rates=saved).stdout, self.markov().stdout)

    def test_keeps_names_from_becoming_formulas_or_markup(self):
        printed = self.markov(rates="=1+1,</script><b>\n-3,1\n3,-1\n").stdout
        self.assertIn(",'=1+1_mean,", printed)
        self.assertNotIn("</script><b>", (self.folder / "results/rates/report.html").read_text())

    def test_blames_the_file_or_the_command_line(self):
        self.assertIn("rates.csv:2:1: error: column 1 ('A')",
                      self.markov(rates="A,B\n-3,3\n1,-1\n", status=1).stderr)
        for initial, words in [("1,2,3", "2 compartments: A, B"), ("0.5,1", "--agents M"),
                               ("1,-2", "zero or more"),
                               ("1,x", "'x' is no number"), ("0,0", "no agent"), ("1e19,0", "10^18")]:
            self.assertIn(words, self.markov(initial=initial, status=2).stderr)
        self.assertIn("--engine counts", self.markov("--engine", "agents", initial="1e15,0", status=1).stderr)


class StochasticSolves(CommandTest):
    def refusal(self, lines, start="A <- 100.0; B <- 100.0;", facets="method: #markov"):
        return self.run_model(f"""global {{ float t; float A; float B; float C max: 5.0; float k <- 1.0;
            equation e {{ {lines} }}
            init {{ {start} create person; }}
            reflex {{ solve e {facets}; }} }}
            species person {{ string state <- "A"; int age; }}""", "--steps", 3, "--seed", 1, status=1).stderr

    def test_names_a_term_that_is_no_flow(self):
        for lines, words in [
            ("diff(A, t) = -k * A * B; diff(B, t) = -k * A * B; diff(C, t) = k * A * B;",
             "'k * A * B' into C is ambiguous"),
            ("diff(A, t) = -k * A; diff(B, t) = k * A; diff(C, t) = k * A;", "'k * A' out of A is ambiguous"),
            ("diff(A, t) = -(1 - t) * A; diff(B, t) = (1 - t) * A;",
             "'(1 - t) * A' out of A has a negative rate at t = 1.0"),
            ("diff(A, t) = -k * B; diff(B, t) = k * B;", "'-k * B' is a flow into A with a negative rate"),
            ("diff(A, t) = -A / C; diff(C, t) = 0;", "'-A / C' has the rate -Infinity"),
        ]:
            self.assertIn(words, self.refusal(lines))
        self.assertIn("negative rate", self.refusal("diff(A, t) = -k * A * B; diff(B, t) = k * A * B;",
                                                    "A <- 9.0; B <- 9.0; k <- -1.0;", "method: #gillespie"))

    def test_refuses_what_whole_agents_cannot_do(self):
        decay = "diff(A, t) = -A; diff(C, t) = A;"
        self.assertIn("must be from 0", self.refusal(decay, "A <- -1.0;"))
        self.assertIn("not shares", self.refusal(decay, "A <- 0.99; C <- 0.01;"))
        self.assertIn("'max:' would make 5.0", self.refusal(decay))
        for facets, words in [("method: #markov t0: 1 tf: 0", "back in time"),
                              ("agents: person compartment: state", "takes 'method: #markov'"),
                              ("method: #markov agents: person", "go together"),
                              ("method: #markov agents: person compartment: age", "no string 'age'"),
                              ("method: #markov agents: person compartment: name",
                               "'person0', which is no compartment")]:
            self.assertIn(words, self.refusal(decay, facets=facets))
        births = self.refusal("diff(A, t) = 50;",
                              facets="method: #markov agents: [person[0]] compartment: state")
        self.assertIn("cannot join a list", births)

    def test_rounds_fractions_with_a_warning_and_keeps_the_total(self):
        done = self.run_model("""global { float t; float A <- 10.5; float B <- 4.5;
            equation e { diff(A, t) = -A; diff(B, t) = A; }
            reflex { solve e; write [A + B, A - round(A)]; } }""", "--steps", 1, "--method", "markov")
        self.assertEqual(done.stdout, "[15.0,0.0]\n")
        self.assertIn("fractions are rounded at random", done.stderr)

    def test_refuses_an_unknown_method(self):
        self.assertIn("#gillespie", self.gamut("run", OUTBREAK, "--method", "markow", status=2).stderr)

    def test_runs_give_a_band_around_the_deterministic_curve(self):
        tables = set()
        for threads in (1, 3):
            self.gamut("run", OUTBREAK, "--method", "markov", "--runs", 60, "--seed", 4,
                       "--set", "I=40", "--set", "S=460", "--threads", threads)
            tables.add((self.folder / "results/outbreak/bands.csv").read_text())
        self.assertEqual(len(tables), 1)
        last = rows_of(tables.pop())[-1]
        # The final size R solves 500 - R = 460 exp(-2.5 R / 500).
        self.assertAlmostEqual(last["recovered_deterministic"], 452.0, delta=0.1)
        self.assertLess(last["recovered_p05"], last["recovered_median"])
        self.assertLess(last["recovered_median"], last["recovered_p95"])
        self.assertAlmostEqual(last["recovered_median"], 452, delta=7)

    def test_bands_follow_a_species_that_comes_and_dies_out(self):
        self.gamut("run", self.file("m.gaml", """model m
            global { reflex when: cycle = 1 { create pond number: 2; } }
            species pond { float t; float fish <- 10.0; equation e { diff(fish, t) = 0; }
                reflex { solve e; if (cycle = 2) { do die; } } }
            experiment main { output { monitor "one" value: first(pond).fish; } }"""),
                   "--steps", 4, "--runs", 3)
        rows = list(csv.DictReader((self.folder / "results/m/bands.csv").read_text().splitlines()))
        for figure in ("median", "deterministic"):
            self.assertEqual([row["fish_" + figure] for row in rows], ["0", "0", "20", "0", "0"])
            self.assertEqual([row["one_" + figure] for row in rows], ["", "", "10", "", ""])

    def test_bands_count_the_runs_in_which_a_species_never_came(self):
        self.gamut("run", self.file("m.gaml", """model m
            global { init { if (flip(0.25)) { create pond; } } }
            species pond { float t; float fish <- 10.0; equation e { diff(fish, t) = 0; } }"""),
                   "--steps", 1, "--runs", 200, "--seed", 1)
        last = list(csv.DictReader((self.folder / "results/m/bands.csv").read_text().splitlines()))[-1]
        self.assertEqual((last["fish_median"], last["fish_p95"]), ("0", "10"))

    def test_runs_differ_even_if_the_model_sets_its_seed_and_only_the_first_saves(self):
        done = self.run_model("""global { float seed <- 3.0; float t; float A <- 1e9;
            equation e { diff(A, t) = -A; }
            reflex { solve e step_size: 1; write A; save A to: "a.txt" format: "text" rewrite: false; } }""",
                              "--steps", 1, "--method", "markov", "--runs", 5)
        self.assertEqual(len(set(done.stdout.split())), 5)
        self.assertEqual((self.folder / "a.txt").read_text().split(), done.stdout.split()[:1])
