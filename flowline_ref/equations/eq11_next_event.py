"""Equation (11): the clock moves to the earliest event.

    t = min(TM, TB)

TM  the earliest of the machines' next events, a failure or the end of a repair (a clock reading)
TB  the earliest of the buffers' next events, becoming full or empty (a clock reading)

The paper's T are waits from now. Clock readings give the same event, and need no updating as time
passes.

>>> next_event_time(machine_time=2.5, buffer_time=3.0)
2.5
"""


def next_event_time(machine_time: float, buffer_time: float) -> float:
    return machine_time if machine_time < buffer_time else buffer_time
