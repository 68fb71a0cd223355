"""Where the time of a real line's run goes. A station's times are the means of its machines'."""

from math import fsum
from typing import TypedDict

from flowline_ref.observation.measures import (
    Observation,
)
from flowline_ref.real.run import AnyMachine, RealRun


class StopTotals(TypedDict):
    """Of one cause, over all a station's machines."""

    stops: int
    waiting: float
    repair: float


class RealObservation(Observation):
    """`made` counts what each station passed on as good."""

    scrapped: list[float]
    held_areas: list[float]  # parts on each station's machines × time
    stops: list[list[StopTotals]]  # for each station, in the order of its `stops`


def down_times(stops: list[StopTotals], count: int) -> list[float]:
    waiting, repair = (each["waiting"] for each in stops), (each["repair"] for each in stops)
    return [fsum(waiting) / count, fsum(repair) / count]


def forget_stops(run: RealRun[AnyMachine]) -> None:
    for machine in run.machine_of.values():
        machine.count_downtime(run.now)
        for life in machine.lives:
            life.stops, life.lost = 0, dict.fromkeys(life.lost, 0.0)


def stop_totals(run: RealRun[AnyMachine]) -> list[list[StopTotals]]:
    for machine in run.machine_of.values():
        machine.count_downtime(run.now)

    def of_cause(number: int, index: int) -> StopTotals:
        lives = run.lives_of(number, index)
        return {
            "stops": sum(life.stops for life in lives),
            "waiting": fsum(life.lost["waiting"] for life in lives),
            "repair": fsum(life.lost["repair"] for life in lives),
        }

    return [
        [of_cause(number, index) for index in range(len(station.stops))]
        for number, station in enumerate(run.line, 1)
    ]
