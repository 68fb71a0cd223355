"""A run that also records where the time went (spec chapter 8). Searches do not use it."""

from dataclasses import dataclass, field
from math import fsum
from typing import Any

from flowline_ref.equations.eq11_next_event import Event
from flowline_ref.model.scenario import Scenario
from flowline_ref.model.sources import Source
from flowline_ref.simulation.components import Buffer, Station
from flowline_ref.simulation.simulator import Simulation

STATES = ("working", "slowed", "starved", "blocked", "waiting", "repair")

Observation = dict[str, Any]  # one run's totals, as JSON data


def held_from_upstream(station: Station, previous_is_held: bool) -> bool:
    """Whether its rate is set by a machine before it, given the same of the machine before."""
    before = station.before
    return before.empty and (previous_is_held or before.upstream.available == station.rate)


def activity(station: Station, is_held_from_upstream: bool) -> str:
    if station.state != "up":
        return station.state
    if station.rate:
        return "working" if station.rate == station.nominal_rate else "slowed"
    return "starved" if is_held_from_upstream else "blocked"


@dataclass(slots=True)
class _MachineTally:
    since: float
    state: str = "working"
    times: dict[str, float] = field(default_factory=lambda: dict.fromkeys(STATES, 0.0))
    rate: float = 0.0
    made: float = 0.0

    def note(self, state: str, rate: float, now: float) -> None:
        self.times[self.state] += now - self.since
        self.made += self.rate * (now - self.since)
        self.state, self.rate, self.since = state, rate, now


@dataclass(slots=True)
class _BufferTally:
    since: float
    level: float = 0.0
    full: bool = False
    empty: bool = False
    area: float = 0.0
    time_full: float = 0.0
    time_empty: float = 0.0

    def note(self, buffer: Buffer, now: float) -> None:
        passed, level = now - self.since, buffer.level_at(now)
        self.area += passed * (self.level + level) / 2
        self.time_full += passed * self.full
        self.time_empty += passed * self.empty
        self.level, self.full, self.empty, self.since = level, buffer.full, buffer.empty, now


class MeasuredSimulation(Simulation):
    """Like the simulator itself, it looks only at the machines that an event can have reached."""

    def __init__(self, scenario: Scenario, source: Source) -> None:
        super().__init__(scenario, source)
        self._start_tallies()

    def step(self) -> Event:
        next_in_queue = self._crew.queue[0][2] if self._crew.queue else None
        event = super().step()
        if event.kind == "warm_up":
            self._start_tallies()
        elif event.kind == "end":
            self._tally(0, len(self._stations) - 1)
        else:
            self._tally(*self._reach(event))
            if next_in_queue and next_in_queue.state == "repair":
                self._machines[next_in_queue.number - 1].note("repair", 0.0, self.now)
        return event

    def observe(self) -> Observation:
        return {
            "throughput": self.run(),
            "duration": self.now - self._period_start,
            "state_times": [list(tally.times.values()) for tally in self._machines],
            "made": [tally.made for tally in self._machines],
            "level_areas": [tally.area for tally in self._buffers],
            "full_times": [tally.time_full for tally in self._buffers],
            "empty_times": [tally.time_empty for tally in self._buffers],
            "stock_change": fsum(self.levels) - self._first_stock,
        }

    def _start_tallies(self) -> None:
        self._machines = [_MachineTally(self.now) for _ in self._stations]
        self._buffers = [_BufferTally(self.now) for _ in self._stations[1:]]
        self._first_stock = fsum(self.levels)
        self._tally(0, len(self._stations) - 1)

    def _reach(self, event: Event) -> tuple[int, int]:
        """The machines joined to the event by buffers that were full or empty before it."""
        buffers = self._buffers
        first = event.number - 1
        last = first + (event.kind in ("full", "empty"))
        while first > 0 and (buffers[first - 1].full or buffers[first - 1].empty):
            first -= 1
        while last < len(buffers) and (buffers[last].full or buffers[last].empty):
            last += 1
        return first, last

    def _tally(self, first: int, last: int) -> None:
        now, is_held = self.now, False
        for index in range(first, last + 1):
            station = self._stations[index]
            is_held = held_from_upstream(station, is_held)
            self._machines[index].note(activity(station, is_held), station.rate, now)
        for index in range(max(first - 1, 0), min(last + 1, len(self._buffers))):
            self._buffers[index].note(self._stations[index].after, now)
