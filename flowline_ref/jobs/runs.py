"""The commonest job: so many runs of one scenario."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from flowline_ref.jobs.engine import Engine, cost_of_run, following
from flowline_ref.jobs.job import Runner, run_here
from flowline_ref.model.scenario import Scenario
from flowline_ref.model.sources import Streams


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

    def save(self) -> list[float]:
        return list(self.throughputs)

    def restore(self, saved: list[float]) -> None:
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
