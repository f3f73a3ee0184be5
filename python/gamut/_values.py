"""Python's values on their way into a model."""

import datetime
import math
import os
from collections.abc import Iterable, Mapping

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


def at_least(least: int, **counts: int | None) -> None:
    for name, count in counts.items():
        if count is not None and count < least:
            raise ValueError(f"{name} must be at least {least}, not {count}")
