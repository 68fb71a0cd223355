"""A run told event by event: what set each time, and which rates changed and why."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import exp, inf

from flowline_ref.equations.eq11_next_event import Event
from flowline_ref.model.scenario import Scenario
from flowline_ref.model.sources import Source
from flowline_ref.observation.measures import activity, held_from_upstream
from flowline_ref.simulation.components import Station
from flowline_ref.simulation.simulator import Simulation


@dataclass(frozen=True)
class Timing:
    """How an event's time was last worked out: `formula` gave the wait from the time `set_at`."""

    equation: int | None
    formula: str
    set_at: float


@dataclass(frozen=True)
class RateChange:
    machine: int
    before: float
    after: float
    reason: str


@dataclass(frozen=True)
class Record:
    """An event, and the line just after it."""

    time: float
    kind: str
    number: int
    timing: Timing | None
    changes: tuple[RateChange, ...]
    rates: tuple[float, ...]
    levels: tuple[float, ...]
    activities: tuple[str, ...]
    queue: tuple[int, ...]


class TracedSimulation(Simulation):
    def __init__(self, scenario: Scenario, source: Source) -> None:
        super().__init__(scenario, source)
        self._line = scenario.line
        self._timings: dict[Event, tuple[float, Timing]] = {}

    def records(self) -> Iterator[Record]:
        event, before = Event("start", 0), tuple(machine.rate for machine in self._line)
        while True:
            timing = self._timings.pop(event, (inf, None))[1]
            self._note_timings()
            yield self._record(event, timing, before)
            if self.finished:
                return
            before, event = self.rates, self.step()

    def _record(self, event: Event, timing: Timing | None, before: tuple[float, ...]) -> Record:
        changes, activities, is_held = [], [], False
        for station, old in zip(self._stations, before, strict=True):
            is_held = held_from_upstream(station, is_held)
            activities.append(activity(station, is_held))
            if station.rate != old:
                reason = _reason(station, is_held)
                changes.append(RateChange(station.number, old, station.rate, reason))
        state = (self.rates, self.levels, tuple(activities), self.queue)
        return Record(self.now, event.kind, event.number, timing, tuple(changes), *state)

    def _note_timings(self) -> None:
        """Keep the arithmetic of every event that has just been scheduled or moved."""
        for station in self._stations:
            buffer = station.after
            for event in (station.fails, station.is_repaired, buffer.fills, buffer.empties):
                if event in self._instant:  # due now, whatever has happened to its rates since
                    continue
                if event.due < inf and event.due != self._timings.get(event, (inf,))[0]:
                    equation, formula = self._arithmetic(event, station)
                    formula += f" = {event.due - self.now:.5g}"
                    self._timings[event] = event.due, Timing(equation, formula, self.now)

    def _arithmetic(self, event: Event, station: Station) -> tuple[int | None, str]:
        buffer = station.after
        inflow, outflow, level = station.rate, buffer.downstream.rate, buffer.level_at(self.now)
        if event.kind == "failure":
            return 9, f"{station.life:.5g} / {inflow:.5g}"
        if event.kind == "empty":
            return 8, f"{level:.5g} / ({outflow:.5g} - {inflow:.5g})"
        if event.kind != "repair":  # a buffer fills, or the store of output does
            return 7, f"({buffer.capacity:.10g} - {level:.5g}) / ({inflow:.5g} - {outflow:.5g})"
        machine = self._line.machines[station.number - 1]
        if machine.repair.name != "exponential":
            return None, f"a {machine.repair.name} repair time"
        uniform = exp(-machine.repair_rate * (event.due - self.now))
        return 10, f"-ln({uniform:.5g}) / {machine.repair_rate:.5g}"


def _reason(station: Station, is_held_from_upstream: bool) -> str:
    if station.state != "up":
        return "it is down"
    if station.rate == station.nominal_rate:
        return "nothing holds it back"
    if is_held_from_upstream:
        return f"buffer {station.number - 1} is empty (6)"
    return f"buffer {station.number} is full (5)"
