"""Step 3 of §4.1.1: carry an event's change along the line.

Lists are indexed as in the paper: buffer i lies between machines i and i + 1, and `rates[i]` is
machine i's current rate, R[i].

Invariant: between events, the two machines at a full or an empty buffer run at the same rate.
A change can therefore travel upstream only through full buffers, and downstream only through
empty ones. Machines beyond that *chain* keep their rates and their next events.
"""

from flowline_ref.equations.eq05_blocking import blocked_rate
from flowline_ref.equations.eq06_starvation import starved_rate
from flowline_ref.simulation.buffer import Buffer
from flowline_ref.simulation.station import Station


def step_3a_find_chain(machine: int, buffers: list[Buffer]) -> tuple[int, int]:
    """The first and the last of the machines that are blocked or starved together with this one.

    The paper also brings their lives and levels up to date here. That can wait until a rate
    changes, so `set_rate` and `set_flow` begin with it.
    """
    first = last = machine
    while buffers[first - 1].full:
        first -= 1
    while buffers[last].empty:
        last += 1
    return first, last


def step_3b_modify_rates(
    first: int, last: int, rates: list[float], stations: list[Station], buffers: list[Buffer]
) -> None:
    i = first - 1
    while i < last:  # downstream with (6), as in Step 1(b)
        limit = stations[i + 1].available
        rates[i + 1] = starved_rate(rates[i], limit) if buffers[i].empty else limit
        i += 1
    while i >= first:  # and back upstream with (5), as in Step 1(c)
        if buffers[i].full:
            rates[i] = blocked_rate(rates[i + 1], rates[i])
        i -= 1


def step_3c_next_events(
    first: int,
    last: int,
    rates: list[float],
    stations: list[Station],
    buffers: list[Buffer],
    now: float,
) -> None:
    """Retime whatever has changed, from the buffer before the chain to the one after it.

    A repair's time (10) is drawn when it begins, and no event changes it.
    """
    i = first - 1
    while True:
        if rates[i] - rates[i + 1] != buffers[i].flow:
            buffers[i].set_flow(rates[i], rates[i + 1], now)  # (7), (8)
        if i == last:
            return
        i += 1
        if rates[i] != stations[i].rate:
            stations[i].set_rate(rates[i], now)  # (9)
