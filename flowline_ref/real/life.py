"""One cause of stops on one machine during a run: its life, its luck, and the time it has cost."""

from collections.abc import Callable

from flowline_ref.model.distributions import Uniform
from flowline_ref.model.streams import LIFETIMES, REPAIR_TIMES
from flowline_ref.real.cause import Cause

Luck = Callable[[int], Uniform]  # from a key's `source` word to one machine's stream
CAUSE_STEP = 2**8  # in that word, from one of a station's stops to the next


class Life:
    """`speed` is the life that a unit of time at full speed uses up."""

    def __init__(self, cause: Cause, index: int, speed: float, luck: Luck) -> None:
        self.cause, self.index = cause, index
        self._mean = cause.mtbf * (speed if cause.ages_by == "work" else 1.0)
        self._lifetimes = cause.uptime.variates(1.0, luck(LIFETIMES + CAUSE_STEP * index))
        self._repairs = cause.repair.variates(1.0, luck(REPAIR_TIMES + CAUSE_STEP * index))
        self.left = 0.0
        self.excess = 0.0  # the downtime drawn so far beyond expectation, in mean repair times
        self.stops = 0
        self.lost = {"waiting": 0.0, "repair": 0.0}

    def renew(self) -> None:
        draw = next(self._lifetimes)
        self.excess -= draw - 1
        self.left = draw * self._mean

    def repair_time(self) -> float:
        draw = next(self._repairs)
        self.excess += draw - 1
        return draw * self.cause.mttr
