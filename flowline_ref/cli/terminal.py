"""Standard error: notes, the estimate of time, and the progress bar."""

import sys
import time
from collections.abc import Sequence

from flowline_ref.reports.text import counted, duration, paragraph
from flowline_ref.work.workers import Monitor

WORTH_SAYING, TOO_LONG = 15, 3600  # seconds


def note(text: str) -> None:
    print(paragraph(text), file=sys.stderr, flush=True)


class TerminalMonitor(Monitor):
    """The `notes` are printed once, before the first long piece of work."""

    def __init__(self, allow_hours: bool, notes: Sequence[str] = ()) -> None:
        self._allow_hours = allow_hours
        self._notes = list(notes)
        self._has_estimated = self._has_drawn = False
        self._started = self._drawn_at = 0.0

    def introduce(self) -> None:
        while self._notes:
            note(self._notes.pop(0))

    def begin(self, cpu_seconds: float, workers: int) -> None:
        seconds = cpu_seconds / workers
        estimate = f"about {duration(seconds)} on {counted(workers, 'core')}"
        self.introduce()
        if seconds > TOO_LONG and not self._allow_hours:
            raise ValueError(
                f"this would take {estimate}: check the line's units and the size of the "
                "request, or add --yes to go ahead"
            )
        if seconds > WORTH_SAYING and not self._has_estimated:
            advice = " --checkpoint FILE lets it resume; --engine can be far faster."
            note(f"This will take {estimate}." + advice * (seconds > 600))
            self._has_estimated = True
        self._started = time.monotonic()

    def update(self, share_done: float) -> None:
        now = time.monotonic()
        if sys.stderr.isatty() and share_done > 0 and now - self._drawn_at > 0.2:
            left = duration((now - self._started) * (1 - share_done) / share_done)
            bar = "#" * round(40 * share_done)
            self._draw(f"[{bar:.<40}] {share_done:4.0%}  {left} left")
            self._drawn_at, self._has_drawn = now, True

    def end(self) -> None:
        if self._has_drawn:
            self._draw("")
            self._has_drawn = False

    def _draw(self, line: str) -> None:
        print(f"\r{line:<72}\r", end="", file=sys.stderr, flush=True)
