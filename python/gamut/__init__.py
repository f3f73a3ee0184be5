"""Runs GAML models that mix agents with differential equations.

    model = gamut.load(gamut.example("sir"))
    model.run(steps=100, seed=1, parameters={"beta": 0.3}).monitors
"""

import pathlib

from . import _core
from ._values import Path
from .chain import markov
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
