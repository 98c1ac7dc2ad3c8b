"""Problems, and what can be done with them."""

from __future__ import annotations

import contextlib
import csv
import os
import tempfile
import weakref
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Protocol

import xarray as xr
from numpy.typing import ArrayLike

from . import _arrays
from ._arrays import Floats, Value
from ._callback import Callback, follow
from ._child import Child, Message, checked, child
from ._errors import refusal, warn
from ._results import Run, StrPath, Sweep, options, run_of

Field = Run | StrPath | xr.Dataset | xr.DataArray | ArrayLike
"""A run, the path of a run folder or a table, a pulse over `t`, or a vector of unknowns."""


class Inspection(Message):
    """What `hgc inspect --json` prints. It shows itself as the listing of `hgc inspect`."""

    def __init__(self, reply: Message) -> None:
        super().__init__(reply["result"])
        self._listing: str = reply["text"]

    def __repr__(self) -> str:
        return self._listing

    def _repr_pretty_(self, printer: Printer, cycle: bool) -> None:
        printer.text(self._listing)


class Printer(Protocol):
    """IPython's pretty printer."""

    def text(self, text: str) -> None: ...


class Problem:
    """A control problem, compiled from the text of a .hgc file. It does not change.

    Each keyword replaces the text's definition of that name, or is added to the text:

        hgc.Problem(text, H0=qutip.num(3), mu=dipoles, T="50 fs")
    """

    def __init__(self, text: str, /, **definitions: Value) -> None:
        if not isinstance(text, str) or "\n" not in text and text.endswith(".hgc"):
            raise refusal(str(text), "Problem takes the text of a problem", "for a file, use hgc.load")
        self._begin(None, {"command": "compile", "text": text}, definitions)

    def _begin(self, base: Problem | None, request: Message, definitions: Mapping[str, Value]) -> None:
        self._base = base
        self._request = {**request, "directory": os.getcwd(), "definitions": _arrays.definitions(definitions)}
        self._child: Child | None = None
        self._warned: set[str] = set(base._warned) if base else set()
        self._compiled()

    def _compiled(self) -> tuple[Child, int]:
        """Return the child and the problem's number there. A new child has to compile it again."""
        if (current := child()) is not self._child:
            request = {**self._request, "problem": self._base._compiled()[1]} if self._base else self._request
            reply = checked(current.call(request))
            self._number: int = reply["id"]
            self._arrays = {name: _arrays.decode(values) for name, values in reply["arrays"].items()}
            self._child = current
            weakref.finalize(self, current.released.append, self._number)
            for warning in reply.get("warnings", []):
                if warning["text"] not in self._warned:
                    self._warned.add(warning["text"])
                    warn(warning["text"])
        return current, self._number

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "_child": None}

    def __repr__(self) -> str:
        return f"<hgc.Problem with {len(self.guess)} unknowns>"

    def replace(self, set: Mapping[str, Value] | None = None, /, **definitions: Value) -> Problem:
        """Return the problem with other values, as in replace(T=120) or replace({"field.limit": 0.1})."""
        changed = Problem.__new__(Problem)
        changed._begin(self, {"command": "with"}, {**(set or {}), **definitions})
        return changed

    @property
    def guess(self) -> Floats:
        """The unknowns of the guess: the fields' cosine coefficients and then the knobs, each divided by its scale."""
        return self._arrays["guess"].copy()

    @property
    def bounds(self) -> list[tuple[float, float]]:
        """The range of each unknown, as scipy.optimize.minimize takes it."""
        return list(zip(self._arrays["low"].tolist(), self._arrays["high"].tolist(), strict=True))

    def score(self, unknowns: ArrayLike) -> tuple[float, Floats]:
        """Return J, which is to be maximized, and its exact gradient by the unknowns.

        zero_ends, zero_area and `bounds` are imposed. A field's limit and a quantity's bounds are not.
        """
        current, number = self._compiled()
        arrays = checked(current.call({"command": "score", "problem": number, "unknowns": _arrays.unknowns(unknowns)}))["arrays"]
        return float(_arrays.decode(arrays["J"])[0]), _arrays.decode(arrays["gradient"])

    def solve(
        self,
        *,
        set: Mapping[str, Value] | None = None,
        guess: Field | None = None,
        table: Mapping[str, str | bool] | None = None,
        scripts: Sequence[StrPath] = (),
        callback: Callback | None = None,
        out: StrPath | bool = True,
        verify: bool = True,
        threads: int = 0,
        progress: bool | None = None,
    ) -> Run:
        """Optimize the field, and verify the result.

        set: other values for names and settings, as in {"T": "50 fs", "solve.starts": 4}.
        guess: where the search begins.
        table: how to read a guess, as in {"times": "starts"}.
        scripts: built-in scripts by name, or .go files.
        callback: called with a Step after each iteration.
        out: the run folder; True for a numbered one, and False for none.
        threads: the most cores to use, or 0 for all.
        progress: whether to show a bar. By default a terminal and a notebook get one.
        """
        request = {"command": "solve", **options(set, verify, threads), **_out(out), **_scripts(scripts)}
        return run_of(self._follow(request, guess, table, progress, callback))

    def eval(
        self,
        field: Field | None = None,
        *,
        set: Mapping[str, Value] | None = None,
        table: Mapping[str, str | bool] | None = None,
        out: StrPath | bool = True,
        verify: bool = True,
        threads: int = 0,
        progress: bool | None = None,
    ) -> Run:
        """Score and verify the guess, or a field as it is. The keywords are those of solve."""
        return run_of(self._follow({"command": "eval", **options(set, verify, threads), **_out(out)}, field, table, progress))

    def sweep(
        self,
        vary: Mapping[str, str | Iterable[float | str]],
        *,
        set: Mapping[str, Value] | None = None,
        guess: Field | None = None,
        table: Mapping[str, str | bool] | None = None,
        scripts: Sequence[StrPath] = (),
        out: StrPath | bool = True,
        verify: bool = True,
        threads: int = 0,
        progress: bool | None = None,
    ) -> Sweep:
        """Solve for each combination of values, as in {"T": [50, 100]} or {"T": "50 fs:150 fs:5"}.

        The keywords are those of solve, but a sweep needs a folder.
        """
        if out is False:
            raise refusal("out", "a sweep needs a folder")
        axes = [f"{name}={_axis(name, values)}" for name, values in vary.items()]
        request = {"command": "sweep", "vary": axes, **options(set, verify, threads), **_out(out), **_scripts(scripts)}
        return Sweep(self._follow(request, guess, table, progress))

    def inspect(self, *, set: Mapping[str, Value] | None = None) -> Inspection:
        """Return the levels, the bands and the cost of the problem."""
        found = Inspection(checked(self._follow({"command": "inspect", **options(set, True, 0)}, None, None, False)))
        for text in found.get("warnings") or []:
            warn(text)
        return found

    def _follow(
        self, request: Message, field: Field | None, table: Mapping[str, str | bool] | None, progress: bool | None, callback: Callback | None = None
    ) -> Message:
        current, number = self._compiled()
        with _field(field) as given:
            return follow(current, {**request, **given, "table": dict(table or {}), "problem": number}, progress, callback, self._warned)


def load(path: StrPath, /, **definitions: Value) -> Problem:
    """Compile a .hgc file. The keywords are those of Problem."""
    problem = Problem.__new__(Problem)
    problem._begin(None, {"command": "load", "path": os.fspath(path)}, definitions)
    return problem


def _out(out: StrPath | bool) -> Message:
    if isinstance(out, bool):
        return {"save": out}
    if not os.fspath(out):
        raise refusal("out", "the name is empty", "give False for no folder")
    return {"out": os.fspath(out)}


def _scripts(scripts: Sequence[StrPath]) -> Message:
    return {"scripts": [os.fspath(s) for s in ([scripts] if isinstance(scripts, str) else scripts)]}


def _axis(name: str, values: str | Iterable[float | str]) -> str:
    if isinstance(values, str):
        return values
    texts = [_arrays.expression(name, value) for value in values]
    if None in texts:
        raise refusal(name, "a sweep's values must be numbers or expressions", "for arrays, call solve in a loop")
    return ",".join(map(str, texts))


@contextlib.contextmanager
def _field(field: Field | None) -> Iterator[Message]:
    """Give the part of a request that names a field. A pulse stays in a file for that time."""
    if isinstance(field, Run):
        if field.folder is None and field.knobs:
            raise refusal("the field", "a run with knobs needs a folder to serve as a field", "make it without out=False")
        field = field.folder or field.datasets["field"]
    if field is None:
        yield {}
    elif isinstance(field, str | os.PathLike):
        yield {"from": os.fspath(field)}
    elif isinstance(field, xr.Dataset | xr.DataArray):
        with tempfile.TemporaryDirectory() as folder:
            _write_pulse(Path(folder, "pulse.csv"), field)
            yield {"from": os.path.join(folder, "pulse.csv")}
    else:
        yield {"unknowns": _arrays.unknowns(field)}


def _write_pulse(path: Path, pulse: xr.Dataset | xr.DataArray) -> None:
    if isinstance(pulse, xr.DataArray):
        pulse = pulse.to_dataset(name=pulse.name or "field")
    if len(pulse.sizes) != 1 or (axis := next(iter(pulse.sizes))) not in pulse.coords:
        raise refusal("the field", "it must have one dimension, with a coordinate", 'give xarray.DataArray(values, {"t": times})')
    names = [axis, *pulse.data_vars]
    units = [pulse[name].attrs.get("units", "") for name in names]
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(name if _arrays.is_atomic(unit) else f"{name} [{unit}]" for name, unit in zip(names, units, strict=True))
        writer.writerows(zip(*(pulse[name].values.tolist() for name in names), strict=True))
