"""Estimating one design's throughput, by a number of runs or to a precision."""

from dataclasses import dataclass, field
from typing import Any

from flowline_ref.equations.t_table import check_confidence
from flowline_ref.estimation.batching import MOST_RUNS, in_batches
from flowline_ref.jobs.engine import Engine, LocalEngine, following, reference_engine
from flowline_ref.jobs.job import Runner, Settings, settings_of
from flowline_ref.jobs.runs import Runs, shares
from flowline_ref.model import checks
from flowline_ref.model.scenario import Scenario
from flowline_ref.model.sources import Streams
from flowline_ref.observation.measures import Observation, observe
from flowline_ref.simulation.replications import Estimate, estimate, figure_3

DEFAULT_RUNS = 20
OBSERVED_RUNS = 20


@dataclass(frozen=True)
class Sampling:
    replications: int | None = None
    precision: float | None = None  # percent
    confidence: float = 0.90
    seed: int = 1

    def __post_init__(self) -> None:
        check_confidence(self.confidence)
        checks.settle(self, seed=Streams(self.seed).seed)
        if self.precision is None:
            runs = DEFAULT_RUNS if self.replications is None else self.replications
            checks.settle(self, replications=checks.whole("replications", runs, 1, MOST_RUNS))
        elif self.replications is None:
            checks.number("precision", self.precision)
        else:
            raise ValueError("give either replications or a precision, not both")

    def settings(self, scenario: Scenario, measured: bool) -> Settings:
        return settings_of("explain" if measured else "simulate", scenario, self)


@dataclass
class ObservedRuns(Runs):
    """Runs with their measures, which an outside engine cannot give."""

    observations: list[Observation] = field(default_factory=list)

    def advance(self, engine: Engine) -> None:
        local = engine if isinstance(engine, LocalEngine) else reference_engine
        run = local.simulator(self.scenario, following(self.first, len(self.observations)))
        self.restore([*self.observations, observe(run)])

    def save(self) -> list[Any]:
        return self.observations

    def restore(self, saved: list[Any]) -> None:
        self.observations = list(saved)
        self.throughputs = [observation["throughput"] for observation in self.observations]


def sample(
    scenario: Scenario, sampling: Sampling, runner: Runner, measured: bool = False
) -> tuple[Estimate, list[Observation]]:
    """The estimate and, if asked for, the measures of its first runs."""
    observations: list[Observation] = []

    def make_runs(first: int, count: int) -> list[float]:
        start = Streams(sampling.seed, replication=first)
        watched = min(max(OBSERVED_RUNS - first, 0), count) if measured else 0
        jobs: list[Runs] = [ObservedRuns(scenario, following(start, i), 1) for i in range(watched)]
        for part in shares(count - watched):
            jobs.append(Runs(scenario, following(start, watched + part.start), len(part)))
        jobs = runner(jobs)
        observations.extend(job.observations[0] for job in jobs if isinstance(job, ObservedRuns))
        return [value for job in jobs for value in job.throughputs]

    if sampling.precision is None:
        values = make_runs(0, sampling.replications or DEFAULT_RUNS)
    else:
        goal = sampling.precision, sampling.confidence
        values = figure_3(in_batches(make_runs, *goal), *goal)
    return estimate(values, sampling.confidence, Streams(sampling.seed)), observations[
        : len(values)
    ]
