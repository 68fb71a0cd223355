"""Equation (11): the clock moves to the earliest event.

    t = min over all machines and buffers of their event times

The times are clock readings, kept in a heap so that the minimum needs no scan of the line. A heap
cannot move an entry, so an event that is rescheduled is entered again: an entry counts only while
its time is still the event's `due`.

The paper is silent on ties. Here all events within a relative 1e-12 of t make one instant, and
come in a fixed order.

>>> fills, fails = Event("full", 1, order=(1,)), Event("failure", 2, order=(2,))
>>> fills.due, fails.due = 3.0, 2.5
>>> next_instant([(2.5, fails.order, fails), (3.0, fills.order, fills)])
(2.5, [Event(kind='failure', number=2)])
"""

from dataclasses import dataclass, field
from heapq import heappop
from math import inf

SAME_INSTANT = 1 + 1e-12

Order = tuple[int | str, ...]


@dataclass(slots=True, eq=False)
class Event:
    """Something that can happen to machine or buffer `number`; 0 stands for the whole run."""

    kind: str
    number: int
    order: Order = field(default=(), repr=False)  # sorts it among simultaneous events
    due: float = field(default=inf, repr=False)


Entry = tuple[float, Order, Event]  # no two events in a heap have the same order


def next_instant(heap: list[Entry]) -> tuple[float, list[Event]]:
    """Take the earliest instant's events off the heap."""
    time, _, event = heappop(heap)
    while time != event.due:
        time, _, event = heappop(heap)
    event.due = inf
    events = [event]
    while heap and heap[0][0] <= time * SAME_INSTANT:
        tied_time, _, event = heappop(heap)
        if tied_time == event.due:
            event.due = inf
            events.append(event)
            events.sort(key=lambda tied: tied.order)
    return time, events
