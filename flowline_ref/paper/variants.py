"""Readings of the paper that the project does not take, for the audit to measure them.

Each changes one rule of the one simulator, or of the one search.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from math import ceil, inf

from flowline_ref.equations.eq09_time_to_failure import time_to_failure
from flowline_ref.jobs.engine import Engine, following
from flowline_ref.jobs.runs import Runs
from flowline_ref.model.design import Design
from flowline_ref.model.scenario import Scenario
from flowline_ref.model.sources import Source
from flowline_ref.search.best_list import BestList
from flowline_ref.search.optimisation import Optimisation
from flowline_ref.simulation.calendar import Calendar
from flowline_ref.simulation.components import Station
from flowline_ref.simulation.crew import Crew
from flowline_ref.simulation.simulator import Simulation


class _ClockStation(Station):
    def set_rate(self, rate: float, now: float) -> None:
        self.life -= self.nominal_rate * bool(self.rate) * (now - self.since)
        self.rate, self.since = rate, now
        wait = time_to_failure(self.life, self.nominal_rate * bool(rate))
        self.calendar.schedule(self.fails, now + wait)


class WearByTheClock(Simulation):
    """A slowed machine wears as fast as at full speed."""

    _station_type = _ClockStation


class _RoundingStation(Station):
    def come_up(self) -> None:
        super().come_up()
        self.life = ceil(self.life) if self.life < inf else inf


class LifetimesRoundedUp(Simulation):
    _station_type = _RoundingStation


class _PreemptingCrew(Crew):
    def __init__(self, repairmen: int, calendar: Calendar) -> None:
        super().__init__(repairmen, calendar)
        self.served: set[Station] = set()

    def call(self, station: Station, now: float) -> None:
        busy = [other for other in self.served if other.state == "repair"]
        if not self.free and (last := max(busy, key=lambda other: other.rank)).rank > station.rank:
            rest: Iterator[float] = iter([last.is_repaired.due - now])
            last.repair_times, last.state = chain(rest, last.repair_times), "waiting"
            self.calendar.schedule(last.is_repaired, inf)
            super().call(last, now)
            self.free = 1
        super().call(station, now)

    def begin_repair(self, station: Station, now: float) -> None:
        self.served.add(station)
        super().begin_repair(station, now)


class Preemption(Simulation):
    """A machine of better rank takes the repairman away; the interrupted repair resumes later."""

    _crew_type = _PreemptingCrew


class TiesReversed(Simulation):
    def _lay_out(self, scenario: Scenario, source: Source) -> None:
        super()._lay_out(scenario, source)
        for station in self._stations:
            buffer = station.after
            for event in (station.fails, station.is_repaired, buffer.fills, buffer.empties):
                group, place, kind = event.order
                event.order = 9 - int(group), -int(place), kind


@dataclass
class VariantRuns(Runs):
    """No engine knows these rules, so the runs are made here."""

    variant: type[Simulation] = Simulation

    def advance(self, engine: Engine) -> None:
        streams = following(self.first, len(self.throughputs))
        self.throughputs.append(self.variant(self.scenario, streams).run())


class Minimising(Optimisation):
    """§4.2's prose, taken at its word with Z as the throughput."""

    def advance(self, engine: Engine) -> None:
        super().advance(lambda *run: [1 / throughput for throughput in engine(*run)])


class ListWithRepeats(BestList):
    def offer(self, design: Design, value: float) -> None:
        self.entries = sorted([*self.entries, (design, value)], key=lambda entry: -entry[1])
        del self.entries[self.size :]
