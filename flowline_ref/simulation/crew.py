"""The R repairmen, and the repair policy RP by which they choose (§3).

Invariant: machines wait only while no repairman is free. A repair, once begun, is finished.
"""

from collections.abc import Callable
from operator import attrgetter

from flowline_ref.simulation.station import Station

rank_of = attrgetter("rank")


def best_ranked(waiting: list[Station]) -> Station:
    """The paper's policy. Among equal ranks it is the one that failed first."""
    return min(waiting, key=rank_of)


class Crew:
    """To make the crew work in another way, override `call` or `release` (docs/extending.md)."""

    def __init__(self, repairmen: int, choose: Callable[[list[Station]], Station]) -> None:
        self.free = repairmen
        self.choose = choose
        self.waiting: list[Station] = []  # in order of failure

    def call(self, station: Station, now: float) -> None:
        """This machine has failed."""
        if self.free:
            self.free -= 1
            station.begin_repair(now)
        else:
            self.waiting.append(station)

    def release(self, station: Station, now: float) -> None:
        """This machine's repair has ended."""
        if self.waiting:
            chosen = self.choose(self.waiting)
            self.waiting.remove(chosen)
            chosen.begin_repair(now)
        else:
            self.free += 1
