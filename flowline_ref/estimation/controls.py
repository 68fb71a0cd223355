"""How lucky a run was, in figures whose long-run mean is known to be 0 (spec chapter 10).

A machine fails by the volume that it makes, so the stops that a run will meet can be read from its
streams. No simulator is needed, and so the figures serve for an outside engine's runs too.
"""

from bisect import bisect_right
from itertools import accumulate, islice, takewhile
from math import fsum

from flowline_ref.estimation.blend import Blend
from flowline_ref.estimation.stops import Stop, draws_of, stops_of
from flowline_ref.model.scenario import Scenario
from flowline_ref.model.sources import Streams
from flowline_ref.theory.ceilings import isolated_throughputs

HIDDEN = 1 / 3  # buffers hide about this much of a mean repair, so long ones count for more


def excess(
    scenario: Scenario, streams: Streams, stop: Stop, start: float, units: float
) -> tuple[float, float]:
    """Its downtime beyond the mean, and the part of that which is due to the number of stops.

    Both are for each unit of output, over the `units` that follow the first `start`.
    """
    count, downtime = 0, 0.0
    for lifetimes, durations in draws_of(scenario, streams, stop):
        volumes = list(takewhile(float(start + units).__ge__, accumulate(lifetimes)))
        before = bisect_right(volumes, start)
        count += len(volumes) - before
        downtime += fsum(islice(durations, before, len(volumes)))
    return downtime / units - stop.work, count * stop.duration / units - stop.work


def controls_of(blend: Blend, streams: Streams, start: float, units: float) -> list[float]:
    """All the excess downtime; that of hastened stops; and that of long stops at weak machines."""
    alone = isolated_throughputs(blend.scenario.line)
    weakest, total, rare, weighted = min(alone), 0.0, 0.0, 0.0
    for part in blend.parts:
        for stop in stops_of(part.scenario.line):
            if not stop.comes_alone:
                continue
            downtime, by_count = excess(part.scenario, streams, stop, start, units)
            total += part.weight * downtime
            if stop.place in part.hastened:
                rare += part.weight * downtime
            else:
                weakness = (weakest / alone[stop.station]) ** 2
                weighted += part.weight * weakness * (downtime - HIDDEN * by_count)
    return [total, rare, weighted]
