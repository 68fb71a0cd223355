"""Buffer i during a run: its capacity B, its level N, and its next event.

Like a station, it catches up only when its flow changes. `level_then` is its level at that time,
`since`; the present one is `level_at(now)`.
"""

from math import inf

from flowline_ref.equations.eq07_time_to_fill import time_to_fill
from flowline_ref.equations.eq08_time_to_empty import time_to_empty
from flowline_ref.simulation.calendar import Calendar, new_event


class Buffer:
    """`empty` and `full` are marks, set by events. A buffer of capacity 0 always has both."""

    def __init__(self, number: int, capacity: float, level: float, calendar: Calendar) -> None:
        self.capacity = capacity
        self.calendar = calendar
        self.since = 0.0
        self.fills = new_event("full", number)
        self.empties = new_event("empty", number)
        self.rest_at(level)

    def rest_at(self, level: float) -> None:
        """Stand exactly at this level, which also sheds the rounding error gathered on the way."""
        self.level_then = level
        self.empty = level == 0.0
        self.full = level == self.capacity
        self.flow = 0.0  # R[i] - R[i+1]
        self.fills.due = self.empties.due = inf

    def set_flow(self, inflow: float, outflow: float, now: float) -> None:
        self.level_then += self.flow * (now - self.since)
        self.since = now
        self.flow = inflow - outflow
        self.fills.due = self.empties.due = inf  # which is where equal rates leave them
        if inflow > outflow:
            self.empty = False
            wait = time_to_fill(self.capacity, self.level_then, inflow, outflow)  # (7)
            self.calendar.schedule(self.fills, now + wait)
        elif inflow < outflow:
            self.full = False
            wait = time_to_empty(self.level_then, inflow, outflow)  # (8)
            self.calendar.schedule(self.empties, now + wait)

    def level_at(self, now: float) -> float:
        return min(max(self.level_then + self.flow * (now - self.since), 0.0), self.capacity)
