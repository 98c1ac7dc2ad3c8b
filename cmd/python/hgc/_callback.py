"""What happens in Python while a run is under way."""

from __future__ import annotations

import math
import shutil
import sys
from collections.abc import Callable, Collection

from ._arrays import Floats, decode
from ._child import Child, Message, checked
from ._errors import Error, refusal, warn


class Step:
    """A search after an iteration, as a callback sees it. Its methods work during that call alone."""

    iteration: int
    evaluations: int
    J: float
    change: float
    """Of the field in this iteration, relative to its size."""
    norm: float
    peak_field: float
    quantities: dict[str, float]
    """The value of each block's quantity, by its path."""

    def __init__(self, child: Child, event: Message) -> None:
        self._child: Child | None = child
        self._run = event["id"]
        vars(self).update(event["step"])

    def __repr__(self) -> str:
        return f"<hgc.Step {self.iteration}: J = {self.J:.7g}>"

    def get(self, name: str) -> float:
        """Return a number of the problem, a term of J, a quantity, or the price of its bound, as in "final.rest.price"."""
        return float(self._ask("get", name=name)[0])

    def set(self, name: str, value: float) -> None:
        """Change a number of the problem, and with it all that depends on it. J is brought up to date."""
        if not math.isfinite(value):
            raise refusal(name, f"it cannot be set to {value}")
        self._ask("set", name=name, value=float(value))

    def expect(self, operator: str) -> Floats:
        """Return the mean of an operator expression at evenly spaced times from 0 to T. It costs a propagation."""
        return self._ask("expect", text=operator)

    def stop(self, reason: str = "") -> None:
        """End the search, with the status "stopped", once the callback has returned."""
        self._ask("stop", text=str(reason))

    def _ask(self, command: str, **arguments: str | float) -> Floats:
        if self._child is None:
            raise Error(f"{command} works only while the callback runs")
        reply = checked(self._child.call({"command": command, "run": self._run, **arguments}))
        vars(self).update(reply["step"])
        return decode(reply["arrays"]["values"])


Callback = Callable[[Step], object]


class _Bar:
    """A line on standard error that is drawn over itself, in a terminal or a notebook."""

    _CELLS = 20

    def __init__(self) -> None:
        self._drawn = 0

    def draw(self, text: str, fraction: float) -> None:
        full = round(self._CELLS * min(1, fraction))
        line = f"[{'#' * full:{self._CELLS}}] {text}"
        if sys.stderr.isatty():
            line = line[: shutil.get_terminal_size().columns - 1]
        print(f"\r{line:{self._drawn}}", end="", file=sys.stderr, flush=True)
        self._drawn = len(line)

    def end_line(self) -> None:
        if self._drawn:
            print(file=sys.stderr)
        self._drawn = 0


def follow(child: Child, request: Message, progress: bool | None, callback: Callback | None = None, warned: Collection[str] = ()) -> Message:
    """Make a request, and act on its events. The warnings in `warned` are not given again."""
    if progress is None:
        progress = type(sys.stderr).__module__.startswith("ipykernel") or bool(sys.stderr and sys.stderr.isatty())
    if callback is not None and not callable(callback):
        raise TypeError("the callback must be a function of one hgc.Step")
    bar = _Bar()

    def on_event(event: Message) -> None:
        match event["event"]:
            case "progress":
                bar.draw(event["text"], event.get("fraction", 0))
            case "log":
                bar.end_line()
                print(event.get("text", ""), end="", file=sys.stderr)
            case "warning" if (text := event["warnings"][0]["text"]) not in warned:
                bar.end_line()
                warn(text)
            case "step" if callback:
                step = Step(child, event)
                try:
                    callback(step)
                finally:
                    step._child = None
                child.call({"command": "continue", "run": event["id"]})

    try:
        return child.call({**request, "progress": bool(progress), "callback": callback is not None}, on_event)
    finally:
        bar.end_line()
