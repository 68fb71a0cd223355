"""Simulation work in a form that can be paused, moved to another process, or saved.

An *engine* makes runs: this package's simulator, or a port of it. A *job* is a long computation
that goes forward in short pieces, each a call to an engine. A *runner* finishes a list of jobs.
How it cuts and shares the work never changes a result, since every run's streams are fixed by
its number.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Protocol, TypeVar

from flowline_ref.model.scenario import Scenario
from flowline_ref.model.sources import Streams
from flowline_ref.simulation.simulator import Simulation
from flowline_ref.theory.ceilings import ceiling

# The throughputs of so many runs, numbered on from the streams' replication.
Engine = Callable[[Scenario, Streams, int], list[float]]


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


class Job(Protocol):
    @property
    def scenario(self) -> Scenario:
        """A run that is typical of it."""

    @property
    def finished(self) -> bool: ...

    @property
    def remaining_cost(self) -> float: ...

    def advance(self, engine: Engine) -> None: ...

    def save(self) -> Any:
        """Its progress, as JSON data."""

    def restore(self, saved: Any) -> None: ...


AnyJob = TypeVar("AnyJob", bound=Job)


class Runner(Protocol):
    def __call__(self, jobs: Sequence[AnyJob]) -> list[AnyJob]: ...


def run_here(jobs: Sequence[AnyJob]) -> list[AnyJob]:
    """The plainest runner: one job after another, on the reference engine."""
    for job in jobs:
        while not job.finished:
            job.advance(reference_engine)
    return list(jobs)


@dataclass
class Runs:
    """The job of making `count` runs of one scenario."""

    scenario: Scenario
    first: Streams
    count: int
    throughputs: list[float] = field(default_factory=list)

    @property
    def finished(self) -> bool:
        return len(self.throughputs) == self.count

    @property
    def remaining_cost(self) -> float:
        return (self.count - len(self.throughputs)) * cost_of_run(self.scenario)

    def advance(self, engine: Engine) -> None:
        self.throughputs += engine(self.scenario, following(self.first, len(self.throughputs)), 1)

    def save(self) -> Any:
        return list(self.throughputs)

    def restore(self, saved: Any) -> None:
        self.throughputs = list(saved)


def shares(count: int) -> list[range]:
    """0 .. count - 1 in up to 32 consecutive parts, for as many workers."""
    size = max(-(-count // 32), 1)
    return [range(start, min(start + size, count)) for start in range(0, count, size)]


def replicate(
    scenarios: Sequence[Scenario], first: Streams, count: int, runner: Runner = run_here
) -> list[list[float]]:
    """The throughputs of `count` runs of each scenario, all on the same streams."""
    parts = shares(count)
    jobs = [
        Runs(scenario, following(first, part.start), len(part))
        for scenario in scenarios
        for part in parts
    ]
    values = [value for job in runner(jobs) for value in job.throughputs]
    return [values[start : start + count] for start in range(0, len(values), count)]
