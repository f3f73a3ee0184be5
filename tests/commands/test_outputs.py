"""The files that a run leaves."""

import csv
import json
import os
import signal
import struct
import subprocess
import time
import zlib
from xml.etree import ElementTree

from harness import GAMUT, CommandTest

COUNTER = "global { int n <- 0; reflex { n <- n + 1; } }"


def pixel(png, x, y):
    """The colour at shares of the width and height of an 8-bit RGB picture."""
    width, height = struct.unpack(">II", png[16:24])
    data, at = b"", 8
    while at < len(png):
        length = int.from_bytes(png[at:at + 4], "big")
        data += png[at + 8:at + 8 + length] if png[at + 4:at + 8] == b"IDAT" else b""
        at += length + 12
    data = zlib.decompress(data)
    end = 3 * int(x * width) + 3
    above = [0] * (end + 3)
    for start in range(0, int(y * height + 1) * (3 * width + 1), 3 * width + 1):
        row = [0, 0, 0]
        for byte, b, c in zip(data[start + 1:start + 1 + end], above[3:], above):
            a = row[-3]
            paeth = min((a, b, c), key=lambda near: abs(a + b - c - near)) if data[start] == 4 else 0
            row.append((byte + (0, a, b, (a + b) // 2, paeth)[data[start]]) % 256)
        above = row
    return tuple(above[-3:])


class OutputTest(CommandTest):
    def record(self, text, *arguments, **expectations):
        return self.gamut(
            "run", self.file("m.gaml", "model m\n" + text), "--out", "out", *arguments, **expectations
        )

    def show(self, outputs, *arguments, model=COUNTER, **expectations):
        return self.record(f"{model} experiment e {{ output {{ {outputs} }} }}", *arguments, **expectations)

    def rows(self, name):
        with open(self.folder / "out" / name, newline="") as file:
            return list(csv.reader(file))

    def summary(self):
        return json.loads((self.folder / "out/run.json").read_text())

    def files(self):
        out = self.folder / "out"
        return sorted(str(path.relative_to(out)) for path in out.rglob("*") if path.is_file())

    def test_monitors_have_a_row_for_the_start_and_for_each_cycle(self):
        self.show(
            'monitor half value: n / 2; monitor "slow, text" value: "n" + n refresh: even(n);', "--steps", 3
        )
        self.assertEqual(
            self.rows("monitors.csv"),
            [
                ["cycle", "half", "slow, text"],
                ["0", "0", "n0"],
                ["1", "0.5", "n0"],
                ["2", "1", "n2"],
                ["3", "1.5", "n2"],
            ],
        )

    def test_run_json_says_how_to_repeat_the_run(self):
        self.record(
            'global { float a <- 1.0; string s <- "x"; int b; } '
            'experiment e { parameter "A" var: a; parameter "S" var: s; }',
            "--steps",
            2,
            "--seed",
            5,
            "--set",
            "b=7",
        )
        summary = self.summary()
        self.assertEqual(summary["parameters"], {"a": 1.0, "s": "x", "b": 7})
        self.assertEqual(
            [summary[key] for key in ("format_version", "seed", "cycles", "status")], [1, 5, 2, "finished"]
        )

    def test_a_series_chart_has_a_column_for_each_series(self):
        self.show(
            'display d { chart "Up" x_serie: 10 * n { data "a" value: n; data "b" value: -n; } }',
            "--steps",
            2,
        )
        self.assertEqual(
            self.rows("charts/Up.csv"),
            [["10 * n", "a", "b"], ["0", "0", "0"], ["10", "1", "-1"], ["20", "2", "-2"]],
        )

    def test_a_chart_of_histories_has_every_step_of_the_solver(self):
        model = """global { float t; float x; equation e { diff(x, t) = 2; }
          reflex { solve e step_size: 0.5; } }"""
        self.show('display d { chart "X" x_serie: t[] { data "x" value: x[]; } }', "--steps", 2, model=model)
        points = {(float(t), round(float(x), 9)) for t, x in self.rows("charts/X.csv")[1:]}
        self.assertEqual(points, {(0, 0), (0.5, 1), (1, 2), (1.5, 3), (2, 4)})

    def test_other_charts_have_a_row_for_each_point(self):
        self.show(
            """display d {
              chart "xy" type: xy { loop k over: [1, 2] { data "k" + k value: {n, k * n}; } }
              chart "bars" type: histogram x_serie_labels: ["p", "q"] { datalist ["a"] value: [[n, 5]]; }
              chart "heat" type: heatmap { data "h" value: [[1, 2], [3, n]]; }
            }""",
            "--steps",
            1,
        )
        self.assertEqual(self.rows("charts/xy.csv")[3:], [["1", "k1", "1", "1"], ["1", "k2", "1", "2"]])
        self.assertEqual(self.rows("charts/bars.csv")[1:], [["1", "a", "p", "1"], ["1", "a", "q", "5"]])
        self.assertEqual(
            [row[1:] for row in self.rows("charts/heat.csv")[1:3]], [["0", "0", "1"], ["1", "0", "3"]]
        )

    def test_outputs_leave_the_random_stream_alone(self):
        model = """global { init { create p number: 3; } reflex { write rnd(1.0); } }
          species p { aspect default { draw circle(rnd(1.0)) at: any_location_in(world); } }"""
        outputs = """monitor m value: rnd(1.0);
          display d refresh: flip(0.9) { species p; chart "c" { data "r" value: rnd(9); } }"""
        shown = self.show(outputs, "--steps", 5, "--seed", 1, model=model).stdout
        self.assertEqual(
            shown, self.show(outputs, "--steps", 5, "--seed", 1, "--no-output", model=model).stdout
        )

    def test_names_stay_text_and_files_stay_in_the_folder(self):
        self.show(
            """monitor "=1+1" value: "@SUM(1)";
            display "../../up" { chart "<b>/../x" { data "-cmd" value: -1; } }
            display "UP" { chart "<B>/../x" { data "<script>" value: 1; } }""",
            "--steps",
            0,
            "--svg",
        )
        self.assertEqual(self.rows("monitors.csv"), [["cycle", "'=1+1"], ["0", "'@SUM(1)"]])
        self.assertEqual(self.rows("charts/b_x.csv"), [["cycle", "'-cmd"], ["0", "-1"]])
        self.assertEqual([name for name in self.files() if name.endswith("png")], ["UP_2.png", "up.png"])
        tags = {
            element.tag.split("}")[1] for element in ElementTree.parse(self.folder / "out/UP_2.svg").iter()
        }
        self.assertFalse(tags & {"script", "B"})

    def test_a_picture_shows_the_last_state_from_above(self):
        model = (
            COUNTER
            + """ grid cell width: 2 height: 2 { rgb color <- grid_x = 1 and grid_y = 0 ? #blue : #white; }"""
        )
        layers = "grid cell; graphics g { draw square(6) at: {4, 4} color: n = 2 ? #red : #black depth: 9; }"
        self.show(f"display map type: 3d {{ {layers} }}", "--steps", 2, "--snapshots", 2, model=model)
        png = (self.folder / "out/map.png").read_bytes()
        self.assertEqual(
            [pixel(png, x, 0.04) for x in (0.04, 0.2, 0.55)], [(255, 0, 0), (255, 255, 255), (0, 0, 255)]
        )
        self.assertEqual(
            pixel((self.folder / "out/snapshots/map_000000.png").read_bytes(), 0.04, 0.04), (0, 0, 0)
        )
        self.assertIn("snapshots/map_000002.png", self.files())

    def test_displays_inherit_layers_and_experiments_inherit_outputs(self):
        self.record(
            """experiment child parent: base { output {
              display shown parent: plain { graphics g { draw square(2) at: {9, 2} color: #red; } } } }
            experiment base virtual: true { output { monitor one value: 1;
              display plain virtual: true background: #blue {
                graphics g { draw square(2) at: {2, 2} color: #lime; } } } }""",
            "--steps",
            0,
        )
        self.assertEqual(self.files(), ["monitors.csv", "report.html", "run.json", "shown.png"])
        png = (self.folder / "out/shown.png").read_bytes()
        self.assertEqual(
            [pixel(png, x, 0.02) for x in (0.02, 0.05, 0.09)], [(0, 255, 0), (0, 0, 255), (255, 0, 0)]
        )

    def test_each_simulation_and_the_experiment_have_their_own_outputs(self):
        self.record(
            COUNTER
            + """ experiment e { init { create m_model with: [n::10]; }
              output { monitor n value: n; }
              permanent { display all {
                chart "both" { loop s over: simulations { data "s" + int(s) value: s.n; } } } } }""",
            "--steps",
            1,
        )
        self.assertEqual(
            [self.rows(name)[-1] for name in ("monitors.csv", "monitors_2.csv")], [["1", "1"], ["1", "11"]]
        )
        self.assertEqual(self.rows("charts/both.csv")[-2:], [["1", "s0", "1", "1"], ["1", "s1", "1", "11"]])

    def test_a_fault_in_an_output_is_a_warning_and_a_gap(self):
        done = self.show('monitor m value: 2 / (n - 1); display d { image "none.png"; }', "--steps", 2)
        self.assertIn("warning: in the monitor 'm': division by zero", done.stderr)
        self.assertEqual(done.stderr.count("warning: in the display 'd'"), 1)
        self.assertEqual(self.rows("monitors.csv")[1:], [["0", "-2"], ["1", ""], ["2", "2"]])

    def test_an_unknown_type_of_chart_is_refused(self):
        self.assertIn(
            "'type:' cannot be 'bubbles'",
            self.show('display d { chart "c" type: bubbles; }', status=1).stderr,
        )

    def test_a_folder_that_cannot_be_written_is_found_before_the_run(self):
        self.file("out", "a file")
        done = self.record("global { init { write 1; } }", status=1)
        self.assertEqual(done.stdout, "")
        self.assertIn("cannot write the results to 'out'", done.stderr)

    def test_an_error_keeps_the_results_so_far(self):
        self.show(
            "monitor c value: cycle;", model='global { reflex when: cycle = 3 { error "broke"; } }', status=1
        )
        self.assertEqual(len(self.rows("monitors.csv")), 5)
        self.assertEqual([self.summary()[key] for key in ("status", "cycles")], ["failed", 3])
        self.assertTrue("error: broke" in (self.folder / "out/report.html").read_text())

    def start(self, steps):
        outputs = 'monitor n value: n; display d { chart "c" { data "n" value: sin(n); } }'
        self.file("m.gaml", f"model m {COUNTER} experiment e {{ output {{ {outputs} }} }}")
        arguments = [GAMUT, "run", "m.gaml", "--out", "out", "--steps", str(steps)]
        return subprocess.Popen(arguments, cwd=self.folder, stderr=subprocess.DEVNULL)

    def test_an_interruption_keeps_the_results_so_far(self):
        with self.start(2_000_000_000) as process:
            while process.poll() is None and not (self.folder / "out/monitors.csv").exists():
                time.sleep(0.01)
            process.send_signal(signal.SIGINT)
        self.assertEqual(process.returncode, 130)
        cycles = self.summary()["cycles"]
        self.assertEqual(self.rows("monitors.csv")[-1], [str(cycles)] * 2)
        self.assertEqual(len(self.rows("charts/c.csv")), cycles + 2)

    def test_memory_and_the_report_do_not_grow_with_the_cycles(self):
        peaks = []
        for steps in (20_000, 400_000):
            with self.start(steps) as process:
                peaks.append(os.wait4(process.pid, 0)[2].ru_maxrss)
        self.assertLess(peaks[1], peaks[0] + 4000)
        self.assertLess((self.folder / "out/report.html").stat().st_size, 1_200_000)
