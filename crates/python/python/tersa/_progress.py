"""Reporting how far a long call is."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple, TypeAlias

from ._errors import ArgumentTypeError

#: No line is drawn for a call that takes fewer seconds, nor twice within the second figure.
_FIRST_LINE = 1.0
_NEXT_LINE = 0.2


class Progress(NamedTuple):
    """How far a call is."""

    phase: str
    """What it is doing, such as "Reading" or "Sorting"."""
    share: float | None
    """The part of that phase which is done, from 0 to 1, if that is known."""
    seconds_left: float | None
    """The time for the rest of the phase, if that is known."""
    seconds: float
    """The time since the call began."""


Reporter: TypeAlias = Callable[[Progress], object] | bool | None


class Meter:
    """What a job reports to. One that `is_lasting` serves several jobs in a row."""

    def __init__(self, reporter: Reporter, is_lasting: bool) -> None:
        self._reporter = reporter
        self._is_lasting = is_lasting
        self._started = time.monotonic()
        self._next_line = _FIRST_LINE
        self._width = 0

    def report(self, phase: str, share: float | None, seconds_left: float | None) -> None:
        progress = Progress(phase, share, seconds_left, time.monotonic() - self._started)
        if callable(self._reporter):
            self._reporter(progress)
        elif progress.seconds >= self._next_line and (_is_watched() if self._reporter is None else self._reporter):
            self._next_line = progress.seconds + _NEXT_LINE
            self._draw(_line(progress))

    def end_job(self) -> None:
        if not self._is_lasting:
            self.clear()

    def clear(self) -> None:
        if self._width > 0:
            self._draw("")

    def _draw(self, line: str) -> None:
        print(line.ljust(self._width), end="\r", file=sys.stderr, flush=True)
        self._width = len(line)


_current: ContextVar[Meter | None] = ContextVar("tersa.meter", default=None)


def meter() -> Meter:
    """The meter for a job that starts now."""
    return _current.get() or Meter(None, is_lasting=False)


@contextmanager
def reporting(progress: Reporter) -> Iterator[None]:
    """Says how the calls within a `with` block report, as `progress=` does for one call.

    A function is called with a `Progress` some twenty times a second, on the calling thread, and an exception in it
    ends the call. True draws a line on standard error after a second, and False shows nothing. The default, None,
    draws that line on a terminal and in a notebook.
    """
    if not (progress is None or isinstance(progress, bool) or callable(progress)):
        raise ArgumentTypeError("progress must be a function, True, False or None")
    if progress is None and _current.get() is not None:
        yield
        return
    lasting = Meter(progress, is_lasting=True)
    token = _current.set(lasting)
    try:
        yield
    finally:
        _current.reset(token)
        lasting.clear()


def _is_watched() -> bool:
    try:
        return "ipykernel" in sys.modules or sys.stderr.isatty()
    except (AttributeError, ValueError):
        return False


def _line(progress: Progress) -> str:
    line = f"{progress.seconds:.0f} s  {progress.phase}"
    if progress.share is not None:
        line += f": {progress.share:.0%}"
    if progress.seconds_left is not None and progress.seconds_left >= 1:
        line += f", {progress.seconds_left:.0f} s left"
    return line
