"""Runs GAML models that mix agents with differential equations.

    model = gamut.load(gamut.example("sir"))
    model.run(steps=100, seed=1, parameters={"beta": 0.3}).monitors
"""

import io
import os
import pathlib
from collections.abc import Sequence
from typing import Literal

import numpy as np
import numpy.typing as npt
import pandas as pd

from . import _core
from ._values import Path, at_least
from .errors import ModelError, ModelWarning
from .model import Model, Result
from .simulation import Simulation

__all__ = ["Model", "ModelError", "ModelWarning", "Result", "Simulation", "example", "load", "markov"]
__version__ = _core.version


def load(path: Path) -> Model:
    """Checks and compiles a GAML file. Raises a ModelError that lists every error in it."""
    return Model(path)


def example(name: str) -> pathlib.Path:
    """The path of one of gamut's example models, such as "sir"."""
    models = {path.stem: path for path in (pathlib.Path(__file__).parent / "examples").glob("*.gaml")}
    if name not in models:
        raise ValueError(f"there is no example '{name}'; there are {', '.join(sorted(models))}")
    return models[name]


def markov(rates: Path | npt.ArrayLike, initial: npt.ArrayLike, step: float, until: float, *, runs: int = 100,
           seed: float | None = None, engine: Literal["agents", "counts"] = "counts",
           names: Sequence[str] | None = None, threads: int | None = None,
           out: Path | None = None) -> pd.DataFrame:
    """The table of `gamut markov`. `rates` is its CSV file, or a matrix: row j, column i is from i to j."""
    at_least(1, runs=runs, threads=threads)
    if engine not in ("agents", "counts"):
        raise ValueError(f"the engine is 'agents' or 'counts', not {engine!r}")
    if isinstance(rates, (str, os.PathLike)):
        matrix = _core.Rates(os.fspath(rates))
    else:
        rows = np.atleast_2d(np.asarray(rates, dtype=float))
        if names is None:
            names = getattr(rates, "columns", [f"x{index}" for index in range(len(rows))])
        matrix = _core.Rates([str(name) for name in names], rows.tolist())
    table = _core.run_markov(matrix, np.asarray(initial, dtype=float).ravel().tolist(), step, until, runs,
                             seed, engine == "agents", threads or 0, "" if out is None else os.fspath(out))
    return pd.read_csv(io.StringIO(table), float_precision="round_trip")
