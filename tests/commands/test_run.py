"""How a run starts and ends."""

import signal
import subprocess

from harness import GAMUT, CommandTest

COUNTER = "global { reflex { write cycle; } }"


class Ending(CommandTest):
    def last_line(self, text, *arguments):
        return self.run_model(text, *arguments).stdout.splitlines()[-1]

    def test_steps_and_until_end_a_run(self):
        self.assertEqual(self.last_line(COUNTER, "--steps", 3), "2")
        self.assertEqual(self.last_line(COUNTER, "--until", "cycle >= 1500"), "1499")
        self.assertEqual(self.last_line(COUNTER, "--until", "cycle >= 9", "--steps", 4), "3")

    def test_a_model_with_no_end_stops_at_1000_cycles_and_says_so(self):
        done = self.run_model("global { reflex { write cycle; } reflex when: cycle < 0 { do pause; } }")
        self.assertEqual(done.stdout.splitlines()[-1], "999")
        self.assertIn("1,000 cycles", done.stderr)

    def test_a_pause_by_the_clock_is_waited_for(self):
        for end in ("cycle = 1200", "time + step >= 1201", "1199 < cycle", "time / #mn >= 20"):
            model = "global { reflex when: " + end + " { do pause; write cycle; } }"
            self.assertEqual(self.last_line(model), "1200")

    def test_a_world_that_dies_ends_the_run(self):
        self.assertEqual(self.last_line("global { reflex { write cycle; if (cycle = 2) { do die; } } }"), "2")

    def test_an_error_names_place_agent_and_cycle(self):
        done = self.run_model(
            "global { init { create bug number: 2; } }\n"
            "species bug { reflex { write 1 / (3 - cycle - index); } }",
            status=1,
        )
        self.assertIn("m.gaml:3:30: error: division by zero (in bug1, at cycle 2)", done.stderr)

    def test_reading_a_nil_agent_warns_once_and_skips_the_statement(self):
        done = self.run_model(
            "global { reflex { write first(bug).name; write cycle; } } species bug {}", "--steps", 2
        )
        self.assertEqual(done.stdout, "0\n1\n")
        self.assertEqual(done.stderr.count("warning"), 1)

    def test_ctrl_c_ends_an_endless_loop(self):
        self.file("m.gaml", "model m global { init { warn 'ready'; loop while: true { } } }")
        with subprocess.Popen([GAMUT, "run", "m.gaml"], cwd=self.folder, stderr=subprocess.PIPE) as process:
            process.stderr.readline()
            process.send_signal(signal.SIGINT)
            self.assertEqual(process.wait(timeout=20), 130)


class Parameters(CommandTest):
    MODEL = """global {
        int n <- 1; float rate <- n * 0.5; string label; bool flag; list<int> sizes;
        init { write [n, rate, label, flag, sizes]; }
    }
    experiment first type: gui { parameter "Count" var: n <- 4; }
    experiment second type: gui { }"""

    def values(self, *arguments):
        return self.run_model(self.MODEL, "--steps", 0, *arguments).stdout.strip()

    def test_the_first_experiment_is_the_default(self):
        self.assertEqual(self.values(), "[4,2.0,nil,false,[]]")
        self.assertEqual(self.values("-e", "second"), "[1,0.5,nil,false,[]]")

    def test_set_takes_expressions_and_plain_text(self):
        given = ["n=2*3", "label=a b=c", "flag=true", "sizes=[1,2]"]
        self.assertEqual(self.values(*(w for g in given for w in ("--set", g))), "[6,3.0,'a b=c',true,[1,2]]")
        self.assertEqual(self.values("--set", "rate=2#mn", "--set", "Count=9"), "[9,120.0,nil,false,[]]")

    def test_a_wrong_command_line_gives_status_2(self):
        for arguments, words in [
            (["--set", "rat=1"], "did you mean 'rate'"),
            (["--set", "n=1.5"], "no value for the int 'n'"),
            (["--set", "rate=fast"], "no value for the float"),
            (["--set", "n"], "NAME=VALUE"),
            (["-e", "third"], "'first', 'second'"),
            (["--until", "cycel > 3"], "did you mean 'cycle'"),
            (["--steps", "-1"], "--steps"),
            (["--svg"], "--no-output leaves out"),
        ]:
            with self.subTest(arguments):
                self.assertIn(words, self.run_model(self.MODEL, *arguments, status=2).stderr)

    def test_a_value_beyond_the_bounds_of_a_global_warns(self):
        model = "global { float share <- 0.5 max: 1.0; init { write share; } }"
        done = self.run_model(model, "--steps", 0, "--set", "share=30")
        self.assertEqual(done.stdout, "1.0\n")
        self.assertIn("'share' is set to 30, beyond its own bounds", done.stderr)
        self.assertEqual(self.run_model(model, "--steps", 0, "--set", "share=1").stderr, "")

    def test_a_test_experiment_refuses_options_that_it_would_not_heed(self):
        done = self.run_model("global { int n; } experiment e type: test {}", "--vary", "n=1,2", status=2)
        self.assertIn("'type: test' takes no", done.stderr)

    def test_a_seed_replays_a_run(self):
        runs = [
            self.run_model("global { init { write rnd(1.0); } }", "--seed", s).stdout for s in (42, 42, 43)
        ]
        self.assertEqual(runs[0], "0.9129363161737717\n")
        self.assertEqual(runs[0], runs[1])
        self.assertNotEqual(runs[0], runs[2])


class OtherCommands(CommandTest):
    def test_eval_prints_a_value(self):
        self.assertEqual(self.gamut("eval", "-2 ^ 2").stdout, "4.0\n")
        self.assertIn("division by zero", self.gamut("eval", "1 / 0", status=1).stderr)

    def test_test_counts_asserts_and_goes_on_after_a_failure(self):
        self.file("t/a.gaml", "model a experiment e type: test { test x { assert 1 = 2; assert true; } }")
        self.file(
            "t/b.gaml", "model b experiment e type: test { test x { error 'no'; } test y { assert true; } }"
        )
        done = self.gamut("test", "t", status=1)
        self.assertEqual(done.stdout.splitlines()[-1], "2 passed, 2 failed")
        self.assertIn("assert failed: 1 = 2", done.stderr)

    def test_a_missing_file_is_named(self):
        self.assertIn("absent.gaml", self.gamut("run", "absent.gaml", status=1).stderr)
