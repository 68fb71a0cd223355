"""The continuous-flow simulation of §4.1.1, Steps 1 to 3 (spec chapter 2).

Between events every rate is constant, so the run jumps from one event to the next.

The line gets an extra buffer at each end: raw material that never runs out, and a store for the
output. No machine then needs special treatment, and a run on a `units` horizon simply ends when
the store, sized to the horizon, fills by (7).
"""

from itertools import pairwise
from math import inf

from flowline_ref.equations.eq11_next_event import Event, next_instant
from flowline_ref.model.scenario import Scenario
from flowline_ref.model.sources import Source
from flowline_ref.simulation.calendar import Calendar
from flowline_ref.simulation.components import Buffer, Station, new_event
from flowline_ref.simulation.crew import Crew
from flowline_ref.simulation.propagation import propagate


class Simulation:
    """One run, which `step` moves on by an event and `run` takes to its end.

    >>> from flowline_ref import Design, Horizon, Line, Script
    >>> line = Line.from_rates(rate=[2], failure_rate=[0.1], repair_rate=[1])
    >>> scenario = Scenario(line, Design(buffers=[], repairmen=1), Horizon(units=6))
    >>> simulation = Simulation(scenario, Script(lifetimes=[[4]], repair_times=[[1]]))
    >>> simulation.step(), simulation.now
    (Event(kind='failure', number=1), 2.0)
    >>> simulation.run()  # 6 units in 3 of work and 1 of repair
    1.5
    """

    # The audit swaps these, to measure other readings of the paper.
    _station_type = Station
    _crew_type = Crew

    def __init__(self, scenario: Scenario, source: Source) -> None:
        """Step 1: lay out the line, find the first rates and schedule the first events."""
        self.now = 0.0
        self.finished = False
        self._horizon = scenario.horizon
        self._calendar = Calendar(len(scenario.line))
        self._crew = self._crew_type(scenario.design.repairmen, self._calendar)
        self._instant: list[Event] = []  # events due now and not yet handled
        self._lay_out(scenario, source)
        self._begin_period("warm_up" if scenario.horizon.warm_up else "end")
        propagate(self._stations[0], self._stations[-1], self.now)

    def step(self) -> Event:
        """Handle the next event, and return it."""
        if self.finished:
            raise ValueError("the run has ended")

        # Step 2: move the clock.
        if not self._instant:
            time, self._instant = next_instant(self._calendar.entries)
            if time > self.now:
                self.now = time
        event = self._instant.pop(0)
        kind, index, now = event.kind, event.number - 1, self.now

        # Step 3: change the one component, then the chain of machines around it.
        if kind == "failure":
            station = self._stations[index]
            station.break_down()
            self._crew.call(station, now)
        elif kind == "repair":
            station = self._stations[index]
            station.come_up()
            self._crew.release(now)
        elif kind == "full":
            station = self._stations[index]
            station.after.rest_at(station.after.capacity)
        elif kind == "empty":
            station = self._stations[index + 1]
            station.before.rest_at(0.0)
        elif kind == "warm_up":
            station = self._stations[-1]
            self._begin_period("end")
        else:
            self.finished = True
            return event
        propagate(station, station, now)
        return event

    def run(self) -> float:
        """Go to the end, and return the throughput."""
        while not self.finished:
            self.step()
        return self.throughput

    @property
    def throughput(self) -> float:
        if not self.finished:
            raise ValueError("the run has not ended, so it has no throughput yet")
        if self._horizon.time is not None:
            return self._store.level_at(self.now) / self._horizon.time
        if self.now == self._period_start:
            raise ValueError("the horizon is too short to measure beside so long a warm-up")
        return self._horizon.length / (self.now - self._period_start)

    @property
    def rates(self) -> tuple[float, ...]:
        return tuple(station.rate for station in self._stations)

    @property
    def levels(self) -> tuple[float, ...]:
        return tuple(station.after.level_at(self.now) for station in self._stations[:-1])

    @property
    def states(self) -> tuple[str, ...]:
        """Each machine is "up", "waiting" for a repairman, or in "repair"."""
        return tuple(station.state for station in self._stations)

    @property
    def queue(self) -> tuple[int, ...]:
        """The numbers of the waiting machines, the next to be repaired first."""
        return tuple(station.number for _, _, station in sorted(self._crew.queue))

    def _lay_out(self, scenario: Scenario, source: Source) -> None:
        design, calendar = scenario.design, self._calendar
        self._stations: list[Station] = []
        for number, machine in enumerate(scenario.line, 1):
            rank = design.priority[number - 1] if design.priority else 0
            station = self._station_type(number, machine.rate, rank, calendar)
            station.lifetimes = source.lifetimes(scenario, number)
            station.repair_times = source.repair_times(scenario, number)
            station.come_up()
            self._stations.append(station)
        levels = scenario.initial_levels or [0.0] * len(design.buffers)
        for pair, size, level in zip(pairwise(self._stations), design.buffers, levels, strict=True):
            Buffer(*pair, calendar, float(size), level)  # the machines keep it
        outside = self._station_type(0, 0.0, 0, calendar)  # never runs; it closes the links
        raw_material = Buffer(outside, self._stations[0], calendar, inf, inf)
        raw_material.full = False
        self._store = Buffer(self._stations[-1], outside, calendar, inf, 0.0)

    def _begin_period(self, closing_kind: str) -> None:
        """Start counting output afresh, until the event that closes the warm-up or the run."""
        horizon, store = self._horizon, self._store
        warming_up = closing_kind == "warm_up"
        closing = new_event(closing_kind, 0)
        self._period_start = self.now
        store.rest_at(0.0)
        store.empty = False  # no machine follows for it to starve
        if horizon.time is None:
            store.capacity = horizon.warm_up if warming_up else horizon.length
            store.fills = closing
        else:
            self._calendar.schedule(closing, horizon.warm_up + (0 if warming_up else horizon.time))
