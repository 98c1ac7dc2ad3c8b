"""Exceptions and warnings."""

from __future__ import annotations

import inspect
import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._results import Run


@dataclass(frozen=True)
class Diagnostic:
    """An error or a warning. Lines and columns count from 1, and are 0 where they are not known."""

    file: str
    line: int
    column: int
    message: str
    hint: str
    text: str
    """All of the above with the line of source, as the command line shows it."""


class Error(Exception):
    """The base of hgc's exceptions."""


class InputError(Error, ValueError):
    """hgc has refused its input. The attributes describe the first of the diagnostics."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = diagnostics
        first = diagnostics[0]
        self.file, self.line, self.column = first.file, first.line, first.column
        self.message, self.hint = first.message, first.hint

    def __str__(self) -> str:
        return "\n".join(d.text.removeprefix("error: ") for d in self.diagnostics)


class RunError(Error):
    """A run has failed on its way. `run` holds the best field that it had found."""

    def __init__(self, message: str, run: Run) -> None:
        super().__init__(message, run)
        self.run = run

    def __str__(self) -> str:
        return str(self.args[0])


class ChildError(Error):
    """The hgc process could not be started, or has died. The next call starts another."""


class ProblemWarning(UserWarning):
    """A warning of hgc about a problem or its result."""


def refusal(name: str, message: str, hint: str = "") -> InputError:
    """Return the error for an argument that is refused before it reaches hgc."""
    return InputError(Diagnostic(name, 0, 0, message, hint, f"{name}: {message}" + (f"; {hint}" if hint else "")))


def warn(text: str) -> None:
    """Give a warning at the line that called into this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text.replace("warning: ", "", 1), ProblemWarning, stacklevel=level)
