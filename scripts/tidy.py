#!/usr/bin/env python3
"""Runs clang-tidy on the built C++ files, or on those under the paths that are named.

A file that passed is not checked again until it, a header that it includes or the checks change.
"""

import functools
import hashlib
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build" / "release"
PASSED = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "gamut-tidy"


def included_files() -> dict[Path, list[Path]]:
    """For each compiled source, the project's files that went into it, as Ninja recorded them."""
    listing = subprocess.check_output(["ninja", "-C", BUILD, "-t", "deps"], text=True)
    found = {}
    for record in listing.split("\n\n"):
        names = [line.strip() for line in record.splitlines()[1:]]
        files = [(BUILD / name).resolve() for name in names if "/usr/" not in name]
        found.update({file: files for file in files if file.suffix == ".cpp"})
    return found


@functools.cache
def digest(file: Path) -> bytes:
    return hashlib.sha256(file.read_bytes() if file.exists() else b"").digest()


def passes(source: Path, inputs: list[Path]) -> bool:
    contents = b"".join(digest(file) for file in [ROOT / ".clang-tidy", *inputs])
    stamp = PASSED / hashlib.sha256(contents).hexdigest()
    if inputs and stamp.exists():
        return True
    command = ["clang-tidy-19", f"-p={BUILD}", f"--load={BUILD}/libtidy_plug_in.so", "--quiet", str(source)]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode != 0:
        print(done.stdout or done.stderr, flush=True)
        return False
    stamp.touch()
    return True


def main() -> int:
    places = [Path(name).resolve() for name in sys.argv[1:]] or [ROOT]
    commands = json.loads((BUILD / "compile_commands.json").read_text())
    compiled = sorted({Path(command["file"]) for command in commands})
    sources = [
        file for file in compiled if not file.is_relative_to(BUILD) and any(map(file.is_relative_to, places))
    ]
    inputs = included_files()
    PASSED.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(lambda source: passes(source, inputs.get(source, [])), sources))
    print(f"clang-tidy: {results.count(False)} of {len(results)} files have findings")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
