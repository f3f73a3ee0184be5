"""Python's values on their way into a model, and tables on their way out."""

import datetime
import io
import math
import os
import re
from collections.abc import Iterable, Mapping

import pandas as pd

Path = str | os.PathLike[str]


def plain(value: object) -> object:
    """Made of None, bools, numbers, strings, lists and dicts only."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if value is None or isinstance(value, (bool, int, float, str)):
        return value
    if isinstance(value, os.PathLike):
        return os.path.abspath(value)
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, Mapping):
        return {plain(key): plain(item) for key, item in value.items()}
    if isinstance(value, Iterable):
        return [plain(item) for item in value]
    raise TypeError(f"a model cannot take a {type(value).__name__}")


def gaml(value: object) -> str:
    """The GAML that gives the value. A string is quoted, so it is never run as code."""
    value = plain(value)
    if value is None:
        return "nil"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        escapes = {"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r"}
        return '"' + "".join(escapes.get(letter, letter) for letter in value) + '"'
    if isinstance(value, float) and not math.isfinite(value):
        return "#nan" if math.isnan(value) else "#infinity" if value > 0 else "-#infinity"
    if isinstance(value, dict):
        return "map([" + ", ".join(f"({gaml(key)})::({gaml(item)})" for key, item in value.items()) + "])"
    if isinstance(value, list):
        return "[" + ", ".join(map(gaml, value)) + "]"
    return repr(value)


def _without_formula_guard(cell: object) -> object:
    return re.sub(r"^'(?=[' \t\r\n]*[-=+@])", "", cell) if isinstance(cell, str) else cell


def read_table(source: str | io.StringIO, text_columns: Iterable[str] = ()) -> pd.DataFrame:
    """One of gamut's CSV files. Only an empty cell is missing; "007" stays text in the text columns."""
    table = pd.read_csv(source, float_precision="round_trip", keep_default_na=False, na_values=[""],
                        dtype={name: str for name in text_columns})
    for name in table.select_dtypes(object):
        table[name] = table[name].map(_without_formula_guard)
    return table.rename(columns=_without_formula_guard)


def at_least(least: int, **counts: int | None) -> None:
    for name, count in counts.items():
        if count is not None and count < least:
            raise ValueError(f"{name} must be at least {least}, not {count}")
