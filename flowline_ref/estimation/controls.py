"""How lucky a run was, in figures whose long-run mean is known to be 0 (spec chapter 10).

A machine fails by the volume that it makes, so the stops that a run will meet can be read from its
streams. No simulator is needed, and so the figures serve for an outside engine's runs too.
"""

from dataclasses import dataclass
from itertools import islice
from math import fsum

from flowline_ref.estimation.blend import Blend
from flowline_ref.model.scenario import Scenario
from flowline_ref.model.sources import Streams
from flowline_ref.theory.ceilings import isolated_throughput

HIDDEN = 1 / 3  # buffers hide about this much of a mean repair, so long ones count for more


@dataclass(frozen=True)
class Luck:
    """What a source of stops cost beyond its mean, as time for each unit of output."""

    station: int  # from 0
    downtime: float
    by_count: float  # the part of that which is due to the number of stops


def luck_of(scenario: Scenario, streams: Streams, start: float, units: float) -> list[Luck]:
    """Over the `units` of output that follow the first `start`."""
    result = []
    for index, machine in enumerate(scenario.line):
        if machine.failure_rate == 0:
            continue
        volume, before, by_the_end = 0.0, 0, 0
        for lifetime in streams.lifetimes(scenario, index + 1):
            volume += lifetime
            if volume > start + units:
                break
            by_the_end += 1
            if volume <= start:
                before += 1
        downtime = fsum(islice(streams.repair_times(scenario, index + 1), before, by_the_end))
        work = 1 / (machine.mean_lifetime * machine.repair_rate)
        by_count = (by_the_end - before) / machine.repair_rate
        result.append(Luck(index, downtime / units - work, by_count / units - work))
    return result


def controls_of(blend: Blend, streams: Streams, start: float, units: float) -> list[float]:
    """All the excess downtime; that of rare stops; and that of long stops at weak machines."""
    alone = [isolated_throughput(machine) for machine in blend.scenario.line]
    weakest, total, rare, weighted = min(alone), 0.0, 0.0, 0.0
    for part in blend.parts:
        for luck in luck_of(part.scenario, streams, start, units):
            total += part.weight * luck.downtime
            if luck.station in part.hastened:
                rare += part.weight * luck.downtime
            else:
                weakness = (weakest / alone[luck.station]) ** 2
                weighted += part.weight * weakness * (luck.downtime - HIDDEN * luck.by_count)
    return [total, rare, weighted]
