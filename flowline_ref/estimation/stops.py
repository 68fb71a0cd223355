"""A line's sources of stops, which are all that the long-run estimate needs to know of it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from flowline_ref.model.line import Line

FEW = 10  # stops a run


@dataclass(frozen=True)
class Stop:
    station: int  # its place in the line, from 0
    name: str
    spacing: float  # the mean output from one to the next
    duration: float  # the mean time that it costs its station
    spread: float  # the squared coefficients of variation of those two, added

    @property
    def work(self) -> float:
        """Its downtime for each unit of output."""
        return self.duration / self.spacing

    def variance(self, throughput: float) -> float:
        """Of the output that it costs, for each unit of output."""
        return self.spread * (throughput * self.duration) ** 2 / self.spacing


def stops_of(line: Line) -> list[Stop]:
    return [
        Stop(
            index,
            machine.name,
            machine.mean_lifetime,
            1 / machine.repair_rate,
            machine.uptime.cv**2 + machine.repair.cv**2,
        )
        for index, machine in enumerate(line)
        if machine.failure_rate
    ]


def with_frequencies(line: Line, factors: Mapping[Stop, float]) -> Line:
    """The line with these stops so many times as frequent."""
    machines = list(line)
    for stop, factor in factors.items():
        machine = machines[stop.station]
        machines[stop.station] = replace(machine, failure_rate=factor * machine.failure_rate)
    return Line(machines)


def rare_stops(line: Line, units: float, few: float = FEW) -> list[Stop]:
    """Those of a length that so much output meets too few times, the most frequent first.

    Stops of about the same length are counted together, since they do the line the same harm.
    """
    stops = stops_of(line)

    def is_rare(stop: Stop) -> bool:
        alike = (other for other in stops if other.duration >= stop.duration / 2)
        return units / stop.spacing < few and sum(units / each.spacing for each in alike) < few

    return sorted(filter(is_rare, stops), key=lambda stop: stop.spacing)
