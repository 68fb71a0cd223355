"""The changing state of one machine and of one buffer.

Neither is touched while its rate stays the same. Each remembers its life or level as of the time
`since`, and catches up when the rate next changes: that is Step 3(a), and retiming its event is
Step 3(c).
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from math import inf

from flowline_ref.equations.eq07_time_to_fill import time_to_fill
from flowline_ref.equations.eq08_time_to_empty import time_to_empty
from flowline_ref.equations.eq09_time_to_failure import time_to_failure
from flowline_ref.equations.eq11_next_event import Event
from flowline_ref.simulation.calendar import Calendar

_ORDER_OF_TIES = {"warm_up": 1, "end": 1, "full": 2, "empty": 2, "failure": 3, "repair": 4}


def new_event(kind: str, number: int, rank: int = 0) -> Event:
    """An event, placed among simultaneous ones by its kind and then by rank or number."""
    return Event(kind, number, order=(_ORDER_OF_TIES[kind], rank or number, kind))


class Station:
    """A machine during a run, linked to the buffers `before` and `after` it."""

    before: "Buffer"
    after: "Buffer"
    lifetimes: Iterator[float]
    repair_times: Iterator[float]

    def __init__(self, number: int, nominal_rate: float, rank: int, calendar: Calendar) -> None:
        self.number = number
        self.nominal_rate = nominal_rate
        self.rank = rank  # 0 for all under first come, first served
        self.calendar = calendar
        self.state = "up"  # or "waiting", or "repair"
        self.available = nominal_rate  # 0 while it is down
        self.supplied = 0.0  # what (6) leaves of that
        self.rate = 0.0  # what (5) leaves of that
        self.life = inf  # units until it fails
        self.since = 0.0
        self.fails = new_event("failure", number, rank)
        self.is_repaired = new_event("repair", number)

    def set_rate(self, rate: float, now: float) -> None:
        self.life -= self.rate * (now - self.since)
        self.rate = rate
        self.since = now
        self.calendar.schedule(self.fails, now + time_to_failure(self.life, rate))

    def break_down(self) -> None:
        self.state = "waiting"
        self.available = 0.0

    def come_up(self) -> None:
        self.state = "up"
        self.available = self.nominal_rate
        self.life = next(self.lifetimes)


@dataclass(slots=True, eq=False, repr=False)
class Buffer:
    """A buffer during a run. Making one links it to its two machines.

    One of capacity 0 is both empty and full.
    """

    upstream: Station
    downstream: Station
    calendar: Calendar
    capacity: float
    level: float
    since: float = 0.0
    flow: float = 0.0  # inflow - outflow
    empty: bool = field(init=False)
    full: bool = field(init=False)
    fills: Event = field(init=False)
    empties: Event = field(init=False)

    def __post_init__(self) -> None:
        self.upstream.after = self.downstream.before = self
        self.empty = self.level == 0
        self.full = self.level == self.capacity
        self.fills = new_event("full", self.upstream.number)
        self.empties = new_event("empty", self.upstream.number)

    def level_at(self, now: float) -> float:
        return min(max(self.level + self.flow * (now - self.since), 0.0), self.capacity)

    def set_flow(self, inflow: float, outflow: float, now: float) -> None:
        self.level += self.flow * (now - self.since)
        self.flow = inflow - outflow
        self.since = now
        self.fills.due = self.empties.due = inf
        if inflow > outflow:
            self.empty = False
            wait = time_to_fill(self.capacity, self.level, inflow, outflow)
            self.calendar.schedule(self.fills, now + wait)
        elif inflow < outflow:
            self.full = False
            wait = time_to_empty(self.level, inflow, outflow)
            self.calendar.schedule(self.empties, now + wait)

    def rest_at(self, level: float) -> None:
        """Stand exactly at this level, which also sheds the rounding error gathered on the way."""
        self.level = level
        self.empty = level == 0.0
        self.full = level == self.capacity
        self.flow = 0.0
        self.fills.due = self.empties.due = inf
