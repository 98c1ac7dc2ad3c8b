"""The child process. Its side of the protocol is cmd/hgc/internal/serve."""

from __future__ import annotations

import atexit
import contextlib
import itertools
import json
import os
import queue
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from ._binary import binary
from ._errors import ChildError, Diagnostic, InputError

Message = dict[str, Any]

# Seconds that the child gets to save its runs when Python exits. It allows itself 5.
_EXIT_LIMIT = 6
# On Windows, only a wait with a timeout notices Ctrl-C.
_POLL = 0.1


@dataclass
class _Call:
    events: queue.SimpleQueue[Message | None] = field(default_factory=queue.SimpleQueue)
    # The reply does not pass through the queue, where a KeyboardInterrupt could lose it.
    reply: Message | None = None


class Child:
    """A running `hgc serve`. Threads may share it, and a callback may call it again."""

    def __init__(self) -> None:
        self._log = tempfile.TemporaryFile()
        try:
            # The child is kept from the terminal's Ctrl-C, which reaches it as a request.
            self.process = subprocess.Popen(
                [binary(), "serve"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._log,
                bufsize=0,
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        except OSError as error:
            self._log.close()
            raise ChildError(f"hgc could not be started: {error}") from error
        assert self.process.stdin and self.process.stdout
        self._input, self._output = self.process.stdin, self.process.stdout
        self._ids = itertools.count(1)
        self._calls: dict[int, _Call] = {}
        self._writing = threading.Lock()
        self.released: list[int] = []
        """The problems that the child may forget."""
        self.death: str | None = None
        threading.Thread(target=self._read, name="hgc", daemon=True).start()

    def call(self, request: Message, on_event: Callable[[Message], None] | None = None) -> Message:
        """Send a request, and return its reply, which may hold errors.

        After any exception, Ctrl-C included, the request is cancelled and gets the time to save
        its run. A second Ctrl-C kills the child.
        """
        number, call = next(self._ids), _Call()
        self._calls[number] = call
        try:
            self._send({**request, "id": number})
            return self._wait(call, on_event)
        except BaseException as error:
            try:
                with contextlib.suppress(ChildError):
                    self._send({"command": "cancel", "run": number})
                    self._note_folder(error, self._wait(call, None))
            except BaseException:
                self.kill()
                raise
            raise
        finally:
            del self._calls[number]

    @staticmethod
    def _note_folder(error: BaseException, reply: Message) -> None:
        if isinstance(error, KeyboardInterrupt) and "folder" in reply:
            print(f"\nInterrupted. To carry on: hgc.resume({reply['folder']!r})", file=sys.stderr)

    def _send(self, request: Message) -> None:
        release = self.released[:]
        del self.released[: len(release)]
        unsent = memoryview(json.dumps({**request, "release": release}).encode() + b"\n")
        with self._writing:
            try:
                while unsent:
                    unsent = unsent[self._input.write(unsent) :]
            except (OSError, ValueError):
                pass  # The child has gone, and _wait says how.
            except BaseException:
                if unsent:  # It could make no sense of what follows half a request.
                    self.kill()
                raise

    def _wait(self, call: _Call, on_event: Callable[[Message], None] | None) -> Message:
        while True:
            if call.events.empty():
                if call.reply is not None and call.events.empty():
                    return call.reply
                if self.death and call.reply is None:
                    raise ChildError(self.death)
            try:
                event = call.events.get(timeout=_POLL)
            except queue.Empty:
                continue
            if event and on_event:
                on_event(event)

    def _read(self) -> None:
        """Hand each line of the child to its call."""
        try:
            parts: list[bytes] = []
            while chunk := self._output.read(1 << 16):
                *ends, rest = chunk.split(b"\n")
                for end in ends:
                    self._deliver(json.loads(b"".join([*parts, end])))
                    parts = []
                parts.append(rest)
        except (ValueError, KeyError, TypeError):  # The program is no hgc.
            self.process.kill()
        finally:
            status = self.process.wait()
            self._log.seek(0)
            said = self._log.read(2000).decode(errors="replace").strip()
            how = f"was ended by signal {-status}" if status < 0 else f"has exited with status {status}"
            self.death = f"the hgc process {how}" + (f":\n{said}" if said else "")
            self._close_files()

    def _deliver(self, message: Message) -> None:
        if call := self._calls.get(message["id"]):
            if "event" in message:
                call.events.put(message)
            else:
                call.reply = message
                call.events.put(None)

    def _close_files(self) -> None:
        for file in self._input, self._output, self._log:
            file.close()

    def kill(self) -> None:
        self.death = self.death or "the hgc process was killed by a second Ctrl-C"
        self.process.kill()
        self.process.wait()

    def close(self) -> None:
        """Let the child save its runs and exit."""
        self._input.close()
        try:
            self.process.wait(_EXIT_LIMIT)
        except subprocess.TimeoutExpired:
            self.kill()


_current: Child | None = None
_starting = threading.Lock()


def child() -> Child:
    """Return the child, and start one if there is none."""
    global _current
    with _starting:
        if _current is None or _current.death:
            _current = Child()
        return _current


def checked(reply: Message) -> Message:
    """Raise the errors of a reply."""
    if "errors" in reply:
        raise InputError(*(Diagnostic(**d) for d in reply["errors"]))
    return reply


@atexit.register
def _close() -> None:
    if _current:
        _current.close()


def _forget() -> None:
    """Leave the child to the parent of a fork. An open copy of its input would keep it alive."""
    global _current, _starting
    if _current:
        _current._input.close()
    _current, _starting = None, threading.Lock()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_forget)
