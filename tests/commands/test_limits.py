"""Past a limit there is a quick, clear refusal. Each case runs under a cap on time and memory."""

import subprocess

from harness import GAMUT, CommandTest

GIGABYTE = 1 << 30


class Limits(CommandTest):
    def refusal(self, text):
        return self.run_model(text, "--steps", 1, status=1, timeout=30, memory=2 * GIGABYTE).stderr

    def refusal_in_init(self, statements):
        return self.refusal("species bug { } global { init { " + statements + " } }")

    def test_too_many_agents_or_cells(self):
        self.assertIn("do not fit", self.refusal_in_init("create bug number: 2000000000;"))
        self.assertIn("do not fit", self.refusal("grid cell width: 100000 height: 100000 { }"))
        self.assertIn("do not fit", self.refusal_in_init("write 0.0 as_matrix {100000, 100000};"))

    def test_a_list_that_grows_without_end(self):
        self.assertIn("do not fit", self.refusal_in_init("list<int> l <- [1]; loop while: true { l <<+ l; }"))

    def test_memory_that_runs_out_bit_by_bit(self):
        model = "global { init { list l; loop while: true { l << list_with(5000, 1); } } }"
        done = self.run_model(model, "--steps", 1, status=1, timeout=30, memory=GIGABYTE // 2)
        self.assertIn("memory", done.stderr)

    def test_recursion_without_end(self):
        self.assertIn("recursion", self.refusal("global { int f { return f(); } init { write f(); } }"))
        self.assertIn("recursion", self.refusal("global { int a -> b; int b -> a; init { write a; } }"))
        self.assertIn(
            "recursion", self.refusal("global { init { create a; } } species a { init { create a; } }")
        )
        self.assertIn(
            "recursion", self.refusal("global { init { create a; } } species a { reflex { do _step_; } }")
        )

    def test_nesting(self):
        self.assertIn("nested", self.refusal_in_init("write " + "(" * 100_000 + "1" + ")" * 100_000 + ";"))
        self.assertIn("nested", self.refusal_in_init("if true {" * 100_000 + "}" * 100_000))

    def test_a_list_nested_a_million_deep_is_freed(self):
        model = "global { init { list l; loop times: 1000000 { l <- [l]; } write length(l); } }"
        self.assertEqual(self.run_model(model, "--steps", 1).stdout, "1\n")

    def test_a_co_model_of_itself(self):
        self.assertIn("co-model of itself", self.refusal('import "m.gaml" as Again'))

    def test_a_huge_model_file(self):
        with open(self.folder / "huge.gaml", "wb") as file:
            file.truncate(3 * GIGABYTE)
        self.assertIn(
            "limit", self.gamut("run", "huge.gaml", status=1, timeout=30, memory=2 * GIGABYTE).stderr
        )

    def test_a_full_disk(self):
        self.assertIn("No space", self.refusal_in_init("save 'x' to: '/dev/full' format: 'text';"))
        self.file("m.gaml", "model m global { init { write 1; } }")
        with open("/dev/full", "w") as full:
            done = subprocess.run(
                [GAMUT, "run", "m.gaml", "--no-output"],
                cwd=self.folder,
                stdout=full,
                stderr=subprocess.PIPE,
                text=True,
            )
        self.assertEqual(done.returncode, 1)
        self.assertIn("No space", done.stderr)
