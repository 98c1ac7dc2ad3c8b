"""Design laser pulses by quantum optimal control.

    problem = hgc.load("tls.hgc")
    run = problem.solve(set={"T": 120})
    run.pulse["field"].plot()

All computing is done by the hgc program, in one child process. Numbers are in atomic
units, and the coupling is H = H0 - mu*field. docs/python.md is the manual.
"""

from importlib import metadata

from ._callback import Step
from ._errors import ChildError, Diagnostic, Error, InputError, ProblemWarning, RunError
from ._problem import Inspection, Problem, load
from ._results import Comparison, Run, Sweep, compare, open, resume

__all__ = [
    "ChildError",
    "Comparison",
    "Diagnostic",
    "Error",
    "InputError",
    "Inspection",
    "Problem",
    "ProblemWarning",
    "Run",
    "RunError",
    "Step",
    "Sweep",
    "compare",
    "load",
    "open",
    "resume",
]

try:
    __version__ = metadata.version("hgc")
except metadata.PackageNotFoundError:  # imported from a checkout
    __version__ = "devel"
