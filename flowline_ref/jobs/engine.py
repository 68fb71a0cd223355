"""What makes runs, and what a run costs."""

from collections.abc import Callable
from dataclasses import replace

from flowline_ref.model.scenario import Scenario
from flowline_ref.model.sources import Streams
from flowline_ref.simulation.simulator import Simulation
from flowline_ref.theory.ceilings import ceiling

# The throughputs of so many runs, numbered on from the streams' replication.
Engine = Callable[[Scenario, Streams, int], list[float]]


class EngineError(RuntimeError):
    """An engine or a worker stopped, broke the protocol, or failed its check."""


def reference_engine(scenario: Scenario, first: Streams, count: int) -> list[float]:
    return [Simulation(scenario, following(first, offset)).run() for offset in range(count)]


def following(first: Streams, offset: int) -> Streams:
    return replace(first, replication=first.replication + offset)


def cost_of_run(scenario: Scenario) -> float:
    """Roughly what a run costs, counted in failures; setting up costs about 5 a machine."""
    line, horizon = scenario.line, scenario.horizon
    units = horizon.warm_up + horizon.length
    if horizon.time is not None:
        units *= ceiling(line, scenario.design.repairmen)
    return units * line.failures_per_unit + 5 * len(line)
