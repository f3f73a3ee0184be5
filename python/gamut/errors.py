"""What a fault in a model is raised as."""

import warnings


class ModelError(Exception):
    """A fault in a model or its data. Its text is what `gamut run` prints, with the source line."""

    def __init__(self, text: str, message: str, file: str, line: int, column: int) -> None:
        super().__init__(text, message, file, line, column)
        self.message = message
        self.file = file
        self.line = line
        self.column = column

    def __str__(self) -> str:
        return str(self.args[0]).rstrip("\n")


class ModelWarning(UserWarning):
    """A warning about a model, or a failed run of a study."""


def warn(text: str) -> None:
    warnings.warn(text.rstrip("\n"), ModelWarning, stacklevel=3)
