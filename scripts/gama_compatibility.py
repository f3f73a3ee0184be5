#!/usr/bin/env python3
"""Prints how many of GAMA's own asserts pass, and how many of its library's models run 10 cycles.

It works on a copy of the checkout's models, as some of them write files.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

HERE = Path(__file__).resolve().parent
TEST_FOLDERS = ["gama.core/tests/Basic Tests", "gama.core/tests/Spatial Tests"]
MODEL_FOLDERS = ["gama.library/models", "gama.extension.maths/models"]


def count_asserts(gamut: Path, copy: Path) -> str:
    files = [
        file
        for folder in TEST_FOLDERS
        for file in sorted((copy / folder).rglob("*"))
        if file.suffix in (".gaml", ".experiment") and file.stem != "Serialization"
    ]
    done = subprocess.run([gamut, "test", *files], capture_output=True, text=True, errors="replace")
    for line in done.stderr.splitlines():
        if ": error: " in line:
            print("FAIL", line.removeprefix(f"{copy}/"))
    return done.stdout.splitlines()[-1] if done.stdout else "no result"


def fault_of(gamut: Path, model: Path, seconds: int) -> str | None:
    """Why the model does not run, with its outputs; None if it does."""
    with tempfile.TemporaryDirectory() as out:
        command: list[str | Path] = [
            gamut,
            "run",
            model,
            "--steps",
            "10",
            "--seed",
            "1",
            "--threads",
            "1",
            "--out",
            out,
        ]
        try:
            done = subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=seconds)
        except subprocess.TimeoutExpired:
            return f"no end in {seconds} s"
    if done.returncode == 0:
        return None
    error = re.search(r"(\d+:\d+: )?error: .*", done.stderr)
    return error.group(0) if error else f"exit status {done.returncode}"


def has_equation(model: Path) -> bool:
    return re.search(r"^\s*equation\s+\w+", model.read_text(errors="replace"), re.M) is not None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path, help="a checkout of GAMA at tag 2025.06.4")
    parser.add_argument("--gamut", type=Path, default=HERE.parent / "build" / "release" / "gamut")
    parser.add_argument("--only", default="", help="a regular expression that the models' paths must match")
    parser.add_argument("--timeout", type=int, default=120, help="seconds for each model")
    arguments = parser.parse_args()
    gamut = arguments.gamut.resolve()

    lines = (HERE / "gama_models.txt").read_text().splitlines()
    names = [line for line in lines if not line.startswith("#") and re.search(arguments.only, line)]
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder)
        for part in TEST_FOLDERS + MODEL_FOLDERS:
            if not (arguments.checkout / part).is_dir():
                parser.error(f"{arguments.checkout} has no folder {part}")
            shutil.copytree(arguments.checkout / part, copy / part)
        asserts = count_asserts(gamut, copy)
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            faults = dict(
                zip(names, pool.map(lambda name: fault_of(gamut, copy / name, arguments.timeout), names))
            )
        groups = {
            "library models": names,
            "  with an equation": [name for name in names if has_equation(copy / name)],
            "  tutorials": [name for name in names if "/Tutorials/" in name],
        }

    for name, fault in faults.items():
        if fault is not None:
            print(f"FAIL {name}: {fault}")
    print(f"asserts: {asserts}")
    for title, group in groups.items():
        print(f"{title}: {sum(faults[name] is None for name in group)} of {len(group)} run")
    return 0


if __name__ == "__main__":
    sys.exit(main())
