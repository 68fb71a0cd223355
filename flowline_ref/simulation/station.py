"""Machine i during a run: its rate R[i], its life NF, and its next event.

It is not touched while its rate stays the same. `life_then` is its life at the time of the last
change, `since`; the present one is `life_at(now)`.
"""

from collections.abc import Iterator
from math import inf

from flowline_ref.equations.eq09_time_to_failure import time_to_failure
from flowline_ref.simulation.calendar import Calendar, new_event


class Station:
    """To change how machines wear, override `wear_at` or `new_life` (docs/extending.md)."""

    lifetimes: Iterator[float]
    repair_times: Iterator[float]  # by (10); see model/sources.py

    def __init__(self, number: int, nominal_rate: float, rank: int, calendar: Calendar) -> None:
        self.number = number
        self.nominal_rate = nominal_rate
        self.rank = rank  # S₂(i); 0 for all under first come, first served
        self.calendar = calendar
        self.state = "up"  # or "waiting" for a repairman, or in "repair"
        self.available = nominal_rate  # RM[i]: 0 while it is down
        self.rate = 0.0  # R[i]
        self.life_then = inf
        self.wear = 0.0  # the life that it loses in a unit of time
        self.since = 0.0
        self.fails = new_event("failure", number, rank)
        self.is_repaired = new_event("repair", number)

    def wear_at(self, rate: float) -> float:
        """A machine wears by what it makes, so one that is stopped cannot fail."""
        return rate

    def new_life(self) -> float:
        return next(self.lifetimes)

    def life_at(self, now: float) -> float:
        """NF: the units that a machine which is up will still make before it fails."""
        return self.life_then - self.wear * (now - self.since)

    def set_rate(self, rate: float, now: float) -> None:
        self.life_then -= self.wear * (now - self.since)
        self.since = now
        self.rate = rate
        self.wear = self.wear_at(rate)
        self.fails.due = inf
        if self.wear > 0.0:
            wait = time_to_failure(self.life_then, self.wear)  # (9)
            self.calendar.schedule(self.fails, now + wait)

    def break_down(self) -> None:
        """Until a repairman comes it has no next event: the paper's T = ∞."""
        self.state = "waiting"
        self.available = self.rate = self.wear = 0.0
        self.fails.due = inf

    def begin_repair(self, now: float) -> None:
        self.state = "repair"
        self.calendar.schedule(self.is_repaired, now + next(self.repair_times))  # (10)

    def come_up(self, now: float) -> None:
        """It is as good as new, and stands still until Step 3(b) gives it a rate."""
        self.state = "up"
        self.available = self.nominal_rate
        self.life_then = self.new_life()
        self.set_rate(0.0, now)
