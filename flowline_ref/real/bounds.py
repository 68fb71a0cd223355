"""The downtime that a real line cannot avoid, whatever its buffers, crew and model.

A life by the clock runs down at least as fast as if it aged by work, so both kinds count alike.
"""

from math import fsum, inf

from flowline_ref.model.distributions import EXPONENTIAL
from flowline_ref.real.cause import Cause
from flowline_ref.real.line import RealLine
from flowline_ref.real.workstation import Workstation


def station_ceilings(line: RealLine) -> list[float]:
    """The good output that each station would allow if it never had to wait for anything."""
    return [
        station.count * rate / (1 + fsum(down for _, down in _least_downtimes(station)))
        for station, rate in zip(line, line.good_rates, strict=True)
    ]


def least_repair_work(line: RealLine) -> float:
    """The repairmen's time that each unit of good output needs."""
    return fsum(
        down / rate
        for station, rate in zip(line, line.good_rates, strict=True)
        for stop, down in _least_downtimes(station)
        if stop.needs_repairman
    )


def _least_downtimes(station: Workstation) -> list[tuple[Cause, float]]:
    """For each unit of time at full speed.

    On a serviced machine a stop by the clock renews every life, and so may forestall any amount of
    wear and every service. Then only the exponential causes are sure, since they have no memory.
    """
    if station.is_serviced and any(c.ages_by == "clock" and c.mtbf < inf for c in station.causes):
        sure = [cause for cause in station.causes if cause.uptime == EXPONENTIAL]
        return [(cause, cause.mttr / cause.mtbf) for cause in sure]
    return [(stop, often * stop.mttr) for stop, often in station.frequencies]
