"""Runs, sweeps and comparisons."""

from __future__ import annotations

import html
import json
import operator
import os
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
import xarray as xr

from . import _arrays
from ._arrays import Value
from ._callback import Callback, follow
from ._child import Message, checked, child
from ._errors import Error, InputError, RunError, refusal

StrPath = str | os.PathLike[str]


class _Page:
    """Something with a report, which a notebook shows."""

    folder: Path | None = None
    _report: str | None = None

    @property
    def report(self) -> str:
        """The report, a page of HTML."""
        if self._report is not None:
            return self._report
        if self.folder is None or not (self.folder / "report.html").is_file():
            raise Error("there is no report")
        return (self.folder / "report.html").read_text(encoding="utf-8")

    def _repr_html_(self) -> str | None:
        try:
            page = html.escape(self.report)
        except Error:
            return None
        # The frame keeps the page's styles and the notebook's apart.
        return f'<iframe title="hgc report" sandbox="allow-scripts" style="width: 100%; height: 45em; border: 0" srcdoc="{page}"></iframe>'


class Run(_Page):
    """What a search or an evaluation has found."""

    result: Message
    """The content of result.json."""
    folder: Path | None
    """None if the run was made with out=False."""

    def __init__(self, reply: Message) -> None:
        self.folder = Path(reply["folder"]).absolute() if "folder" in reply else None
        self._take(reply)

    def _take(self, reply: Message) -> None:
        self.result, self._report = reply["result"], reply.get("report")
        self._datasets = {d["name"]: _arrays.dataset(d) for d in reply.get("datasets", [])}

    def __repr__(self) -> str:
        where = f" in {self.folder.name}" if self.folder else ""
        status = "running or killed" if self.result.get("running") else self.status
        return f"<hgc.Run{where}: {status}, J = {self.J:.7g}, {self.verdict}>"

    @property
    def J(self) -> float:
        """NaN if the run ended before its guess was scored."""
        return _number(self.result["J"])

    @property
    def status(self) -> str:
        """Why the run ended, such as "converged"."""
        return str(self.result["status"])

    @property
    def verdict(self) -> str:
        """One of "verified", "partial", "failed" and "unverified"."""
        return _verdict(self.result)

    @property
    def quantities(self) -> dict[str, Message]:
        """Each block's physical quantity by its path, as in run.quantities["final"]["value"]."""
        if "quantities" not in self.result:  # The first releases wrote none.
            self._propagate()
        return dict(self.result.get("quantities") or {})

    @property
    def knobs(self) -> dict[str, float | list[float]]:
        """Each knob's value, or a function's values at its points."""
        return dict(self.result.get("knobs") or {})

    @property
    def datasets(self) -> dict[str, xr.Dataset]:
        """All arrays of the run by name. For a run that was opened, the first use costs a propagation."""
        self._propagate()
        return self._datasets

    def _propagate(self) -> None:
        if not self._datasets and self.folder:
            self._take(checked(child().call({"command": "open", "path": str(self.folder)})))

    def _dataset(self, name: str) -> xr.Dataset:
        if name not in self.datasets:
            raise Error(f"this run has no {name}; it has {', '.join(self.datasets) or 'no datasets'}")
        return self.datasets[name]

    @property
    def pulse(self) -> xr.Dataset:
        """The fields over time."""
        return self._dataset("pulse")

    @property
    def spectrum(self) -> xr.Dataset:
        """The emitted spectra over frequency."""
        return self._dataset("spectrum")

    @property
    def dynamics(self) -> xr.Dataset:
        """Populations and expectation values over time."""
        return self._dataset("dynamics")

    @property
    def history(self) -> xr.Dataset:
        """J, its terms and the quantities over the search."""
        return self._dataset("history")

    def resume(
        self,
        *,
        set: Mapping[str, Value] | None = None,
        callback: Callback | None = None,
        verify: bool = True,
        threads: int = 0,
        progress: bool | None = None,
    ) -> Run:
        """Carry on with the run, as hgc.resume does."""
        if self.folder is None:
            raise Error("a run without a folder cannot be resumed; begin another with solve(guess=run)")
        return run_of(_resume(self.folder, set, callback, verify, threads, progress))


class Sweep(_Page):
    """A run for each point of a grid of values. sweep[i] is the Run of a point."""

    result: Message
    """What `hgc sweep --json` prints."""
    folder: Path

    def __init__(self, reply: Message) -> None:
        self.result, self.folder = checked(reply)["result"], Path(reply["folder"]).absolute()

    def __repr__(self) -> str:
        return f"<hgc.Sweep in {self.folder.name}: {len(self)} points over {', '.join(self.result['varied'])}>"

    def __len__(self) -> int:
        return len(self.result["points"])

    def __getitem__(self, index: int) -> Run:
        return _open_run(self.folder / self.result["points"][operator.index(index)]["folder"])

    def __iter__(self) -> Iterator[Run]:
        return (self[i] for i in range(len(self)))

    @property
    def table(self) -> xr.Dataset:
        """J, the quantities, the status and the verdict over the varied names. `point` is the index of each run."""
        points, names = self.result["points"], self.result["varied"]
        coordinates: dict[str, list[float | str]] = {}
        places = []
        for axis, name in enumerate(names):
            labels = [p["values"][axis] for p in points]
            numbers = {label: p["numbers"][axis] for label, p in zip(labels, points, strict=True)}
            index = {label: i for i, label in enumerate(numbers)}
            coordinates[name] = list(numbers) if None in numbers.values() else list(numbers.values())
            places.append([index[label] for label in labels])
        grid = np.zeros([len(values) for values in coordinates.values()], int)
        grid[tuple(places)] = range(len(points))

        quantities = [p.get("quantities") or {} for p in points]
        columns: dict[str, list[float] | list[int] | list[str]] = {"J": [_number(p.get("J")) for p in points]}
        for path in dict.fromkeys(path for q in quantities for path in q):
            columns[path] = [_number(q.get(path, {}).get("value")) for q in quantities]
        columns |= {"status": [p["status"] for p in points], "verdict": [_verdict(p) for p in points], "point": list(range(len(points)))}
        # A column gives way to a varied name.
        return xr.Dataset({name + "_" * (name in names): (names, np.array(column)[grid]) for name, column in columns.items()}, coordinates)

    def resume(self, *, set: Mapping[str, Value] | None = None, verify: bool = True, threads: int = 0, progress: bool | None = None) -> Sweep:
        """Run the points that have not finished, as hgc.resume does."""
        return Sweep(_resume(self.folder, set, None, verify, threads, progress))


class Comparison(_Page):
    """A page that sets runs side by side."""

    def __init__(self, path: Path) -> None:
        self.path, self._report = path, path.read_text(encoding="utf-8")

    def __repr__(self) -> str:
        return f"<hgc.Comparison in {self.path.name}>"


def _number(value: float | None) -> float:
    return float("nan" if value is None else value)


def _verdict(result: Message) -> str:
    if not (verification := result.get("verification")):
        return "unverified"
    return str(verification.get("verdict") or ("verified" if verification["passed"] else "failed"))


def run_of(reply: Message) -> Run:
    """Return the run of a reply, or raise its errors."""
    try:
        return Run(checked(reply))
    except InputError as error:
        if "result" not in reply:
            raise
        raise RunError(str(error), Run(reply)) from None


def _run_or_sweep(reply: Message) -> Run | Sweep:
    return Sweep(reply) if "points" in reply.get("result", {}) else run_of(reply)


def _open_run(folder: Path) -> Run:
    try:
        result = json.loads((folder / "result.json").read_bytes())
        if result["format"] == 1 and result["status"]:
            return Run({"folder": folder, "result": result})
    except (OSError, ValueError, KeyError, TypeError):
        pass  # hgc says what is wrong.
    return run_of(child().call({"command": "open", "path": str(folder)}))


def open(folder: StrPath) -> Run | Sweep:
    """Read the folder of a run or a sweep, which may be under way. Nothing in it is changed."""
    path = Path(folder).absolute()
    if (path / "sweep.json").is_file():
        return Sweep(child().call({"command": "open", "path": str(path)}))
    return _open_run(path)


def resume(
    folder: StrPath,
    *,
    set: Mapping[str, Value] | None = None,
    callback: Callback | None = None,
    verify: bool = True,
    threads: int = 0,
    progress: bool | None = None,
) -> Run | Sweep:
    """Carry on with the run or the sweep in a folder.

    `set` may change solve.iterations, evaluations, minutes, tolerance, refine and starts.
    A folder does not keep a callback, so give it again.
    """
    return _run_or_sweep(_resume(folder, set, callback, verify, threads, progress))


def _resume(
    folder: StrPath, set: Mapping[str, Value] | None, callback: Callback | None, verify: bool, threads: int, progress: bool | None
) -> Message:
    return follow(child(), {"command": "resume", "path": os.fspath(folder), **options(set, verify, threads)}, progress, callback)


def compare(*runs: Run | StrPath, out: StrPath = "") -> Comparison:
    """Write a page with what differs in the runs' problems, their quantities, their pulses and their spectra.

    `out` names the file. By default it is comparison1.html, or the next free number.
    """
    folders = []
    for run in runs:
        if (folder := run.folder if isinstance(run, Run) else run) is None:
            raise refusal("compare", "a run needs a folder to be compared", "make it without out=False")
        folders.append(os.fspath(folder))
    reply = follow(child(), {"command": "compare", "directory": os.getcwd(), "folders": folders, "out": os.fspath(out)}, progress=False)
    return Comparison(Path(checked(reply)["text"]).absolute())


def options(set: Mapping[str, Value] | None, verify: bool, threads: int) -> Message:
    """Return the part of a request that all runs have."""
    return {
        "directory": os.getcwd(),
        "definitions": _arrays.definitions(set),
        "no_verify": not verify,
        "threads": operator.index(threads),
    }
