"""The repairmen and the queue of machines that wait for them.

Invariant: machines wait only while no repairman is free. A repair, once begun, is finished.
"""

from heapq import heappop, heappush
from itertools import count

from flowline_ref.simulation.calendar import Calendar
from flowline_ref.simulation.components import Station


class Crew:
    def __init__(self, repairmen: int, calendar: Calendar) -> None:
        self.free = repairmen
        self.calendar = calendar
        self.queue: list[tuple[int, int, Station]] = []  # a heap, by rank and then by arrival
        self.arrivals = count()

    def call(self, station: Station, now: float) -> None:
        """A machine has failed."""
        if self.free:
            self.free -= 1
            self.begin_repair(station, now)
        else:
            heappush(self.queue, (station.rank, next(self.arrivals), station))

    def release(self, now: float) -> None:
        """A repairman has finished."""
        if self.queue:
            self.begin_repair(heappop(self.queue)[2], now)
        else:
            self.free += 1

    def begin_repair(self, station: Station, now: float) -> None:
        station.state = "repair"
        self.calendar.schedule(station.is_repaired, now + next(station.repair_times))
