"""Old spellings whose effect is a file."""

from harness import CommandTest


class OldFiles(CommandTest):
    def test_a_save_in_a_batch_appends_a_row_for_each_run(self):
        model = self.file(
            "m.gaml",
            """model m
            global { int size <- 1; int total; reflex grow { total <- total + size; } }
            experiment all type: batch until: cycle = 3 {
                parameter "Size" var: size among: [1, 2];
                save to: "totals.csv" data: total rewrite: true;
            }""",
        )
        self.gamut("run", model, "--out", "out")
        self.assertEqual((self.folder / "totals.csv").read_text().split(), ["total", "3", "6"])

    def test_a_file_among_the_outputs_is_saved_as_a_monitor(self):
        model = self.file(
            "m.gaml",
            """model m
            experiment main { output { output_file name: "log" type: "text" data: 100 + cycle; } }""",
        )
        self.gamut("run", model, "--steps", 2, "--out", "out")
        self.assertIn("101", (self.folder / "out" / "monitors.csv").read_text())
