"""The calendar of future events."""

from heapq import heapify, heappush
from math import inf

from flowline_ref.equations.eq11_next_event import Entry, Event


class Calendar:
    """A heap with an entry for every event that is due, and out-of-date ones that (11) skips."""

    __slots__ = ("_limit", "entries")

    def __init__(self, machines: int) -> None:
        self.entries: list[Entry] = []
        self._limit = 8 * machines + 32  # at most 2 entries a machine, and the end, are current

    def schedule(self, event: Event, time: float) -> None:
        """Set or move an event. An infinite time takes it off the calendar."""
        event.due = time
        if time < inf:
            heappush(self.entries, (time, event.order, event))
            if len(self.entries) > self._limit:
                self._sweep()

    def _sweep(self) -> None:
        """Drop out-of-date entries, or those far in the future would pile up without end."""
        self.entries[:] = {entry for entry in self.entries if entry[0] == entry[2].due}
        heapify(self.entries)
