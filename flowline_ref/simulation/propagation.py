"""Step 3(b): carry a change along the chain of machines that it reaches.

Invariant: between events, the two machines at a full or an empty buffer run at the same rate.
A change can therefore travel upstream only through full buffers, and downstream only through
empty ones. Machines beyond keep their rates, so an event's cost follows the length of its chain
and not that of the line.
"""

from flowline_ref.equations.eq05_blocking import blocked_rate
from flowline_ref.equations.eq06_starvation import starved_rate
from flowline_ref.simulation.components import Station


def propagate(first: Station, last: Station, now: float) -> None:
    """Find the rates again after a change to the machines from `first` to `last`."""
    while first.before.full:
        first = first.before.upstream

    # Downstream with (6), to the end of the chain.
    station = first
    rate = first.before.upstream.rate
    while True:
        rate = starved_rate(rate, station.available) if station.before.empty else station.available
        station.supplied = rate
        if not station.after.empty and station.number >= last.number:
            break
        station = station.after.downstream

    # Back upstream with (5), retiming whatever has changed.
    buffer = station.after
    outflow = buffer.downstream.rate
    while True:
        rate = blocked_rate(outflow, station.supplied) if buffer.full else station.supplied
        if rate != station.rate:
            station.set_rate(rate, now)
        if rate - outflow != buffer.flow:
            buffer.set_flow(rate, outflow, now)
        buffer = station.before
        if station is first:
            break
        station, outflow = buffer.upstream, rate

    # The buffer that feeds the chain.
    inflow = buffer.upstream.rate
    if inflow - rate != buffer.flow:
        buffer.set_flow(inflow, rate, now)
