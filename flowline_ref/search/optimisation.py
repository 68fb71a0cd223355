"""Figure 2: NLTA on short runs, then L_best on long runs, then a fresh estimate of the winner."""

from dataclasses import astuple, dataclass, replace
from statistics import fmean
from typing import Any

from flowline_ref.jobs.engine import Engine, cost_of_run, following
from flowline_ref.model.design import Design
from flowline_ref.model.distributions import Uniform
from flowline_ref.model.scenario import Horizon, Scenario
from flowline_ref.model.sources import Streams
from flowline_ref.model.streams import CHOICES, REPORTING, uniform_stream
from flowline_ref.search.best_list import BestList
from flowline_ref.search.moves import random_design
from flowline_ref.search.nlta import Schedule, Walk
from flowline_ref.tuning.racing import race

SHORT, LONG = 1, 2
HISTORY_POINTS = 100


@dataclass(frozen=True)
class Sample:
    """So many runs of so many units each."""

    units: float
    runs: int
    warm_up: float = 0

    @property
    def total(self) -> float:
        return (self.warm_up + self.units) * self.runs

    @property
    def horizon(self) -> Horizon:
        return Horizon(units=self.units, warm_up=self.warm_up)


@dataclass(frozen=True)
class Settings:
    schedule: Schedule
    finalists: int  # the size of L_best
    short: Sample
    long: Sample
    fresh: Sample
    common_random_numbers: bool
    random_start: bool
    racing: bool = False  # needs common random numbers

    @property
    def units(self) -> float:
        """The most that a search simulates."""
        short = (self.schedule.iterations + 1) * self.short.total
        return short + self.finalists * self.long.total + self.fresh.total


class Optimisation:
    """One search from the scenario's design, as a job that `advance` moves on by a design or a run.

    `label` sets its streams apart from those of other searches with the same seed.
    """

    def __init__(
        self, scenario: Scenario, settings: Settings, seed: int, label: int, swaps: bool = False
    ) -> None:
        self.scenario = replace(scenario, horizon=settings.short.horizon)
        self.settings = settings
        self.seed = Streams(seed).seed
        self.label = label
        start = scenario.design
        if settings.random_start:
            start = random_design(start, self._choices(0), swaps=swaps)
        self.walk = Walk(start, BestList(settings.finalists), swaps)
        self.short_runs = 0  # made so far
        self.current_runs: list[float] = []  # those of the walk's current design
        self.history: list[tuple[float, float, float]] = []  # progress, current and best value
        self.long: list[float] = []  # the long runs so far, finalist after finalist
        self.fresh: list[float] = []

    def advance(self, engine: Engine) -> None:
        if self._walking:
            self._iterate(engine)
        elif self._choosing:
            self._run_finalist(engine)
        else:
            streams = Streams(self.seed, REPORTING, len(self.fresh))
            self.fresh += engine(self._trial(self.winner, self.settings.fresh), streams, 1)

    @property
    def winner(self) -> Design:
        return self.choice[0]

    @property
    def choice(self) -> tuple[Design, float]:
        """The best finalist, and its mean on the long runs."""
        runs, ranking = self.settings.long.runs, BestList(1)
        for index, (design, _) in enumerate(self.walk.best.entries):
            ranking.offer(design, fmean(self.long[index * runs : (index + 1) * runs]))
        return ranking.entries[0]

    @property
    def finished(self) -> bool:
        return not (self._walking or self._choosing or len(self.fresh) < self.settings.fresh.runs)

    @property
    def simulated_units(self) -> int:
        short, long, fresh = self.settings.short, self.settings.long, self.settings.fresh
        return round(
            self.short_runs * (short.warm_up + short.units)
            + len(self.long) * (long.warm_up + long.units)
            + len(self.fresh) * (fresh.warm_up + fresh.units)
        )

    @property
    def remaining_cost(self) -> float:
        if self.finished:
            return 0.0
        short = self.settings.short
        runs = (self.settings.units - self.simulated_units) / (short.warm_up + short.units)
        return runs * cost_of_run(self.scenario)

    def save(self) -> Any:
        walk = self.walk
        return {
            "iteration": walk.iteration,
            "current": [astuple(walk.current), walk.value],
            "best": [[astuple(design), value] for design, value in walk.best.entries],
            "short_runs": self.short_runs,
            "current_runs": list(self.current_runs),
            "history": list(self.history),
            "long": list(self.long),
            "fresh": list(self.fresh),
        }

    def restore(self, saved: Any) -> None:
        walk = self.walk
        walk.iteration = saved["iteration"]
        walk.current, walk.value = Design(*saved["current"][0]), saved["current"][1]
        walk.best.entries = [(Design(*design), value) for design, value in saved["best"]]
        self.short_runs, self.current_runs = saved["short_runs"], list(saved["current_runs"])
        self.history = [(progress, current, best) for progress, current, best in saved["history"]]
        self.long, self.fresh = list(saved["long"]), list(saved["fresh"])

    @property
    def _budget(self) -> int:
        """Short runs for the start and N_iter neighbours. What racing saves goes to more."""
        return (self.settings.schedule.iterations + 1) * self.settings.short.runs

    @property
    def _walking(self) -> bool:
        return self.short_runs + self.settings.short.runs <= self._budget

    @property
    def _choosing(self) -> bool:
        return len(self.long) < len(self.walk.best.entries) * self.settings.long.runs

    @property
    def _progress(self) -> float:
        """The share of the neighbours' budget that has been spent."""
        start = self.settings.short.runs
        return max(self.short_runs - start, 0) / (self._budget - start)

    def _iterate(self, engine: Engine) -> None:
        """One iteration of NLTA, with short runs as its objective."""
        walk, progress = self.walk, self._progress
        runs: dict[int, float] = {}  # those made for this iteration's design, by number

        def objective(design: Design) -> float:
            value, made = self._short_value(design, engine)
            runs.update(made)
            return value

        if walk.step(self.settings.schedule, progress, objective, self._choices(walk.iteration)):
            self.current_runs = [runs[number] for number in sorted(runs)]
        self.short_runs += len(runs)
        if progress * HISTORY_POINTS >= len(self.history):
            self.history.append((progress, walk.value, walk.best.entries[0][1]))

    def _short_value(self, design: Design, engine: Engine) -> tuple[float, dict[int, float]]:
        """Z of a design, and the runs that it took."""
        settings, iteration = self.settings, self.walk.iteration
        trial, count = self._trial(design, settings.short), settings.short.runs
        streams = self._streams(SHORT, 0 if settings.common_random_numbers else iteration * count)
        if settings.racing and iteration:
            return race(
                lambda run: engine(trial, following(streams, run), 1)[0],
                self.current_runs,
                first=iteration,
                threshold=settings.schedule.threshold_at(self._progress),
            )
        values = engine(trial, streams, count)
        return fmean(values), dict(enumerate(values))

    def _run_finalist(self, engine: Engine) -> None:
        index, run = divmod(len(self.long), self.settings.long.runs)
        replication = run if self.settings.common_random_numbers else len(self.long)
        trial = self._trial(self.walk.best.entries[index][0], self.settings.long)
        self.long += engine(trial, self._streams(LONG, replication), 1)

    def _trial(self, design: Design, sample: Sample) -> Scenario:
        return replace(self.scenario, design=design, horizon=sample.horizon)

    def _choices(self, iteration: int) -> Uniform:
        return uniform_stream(self.seed, self._purpose(SHORT), iteration, 0, CHOICES)

    def _streams(self, stage: int, replication: int) -> Streams:
        return Streams(self.seed, self._purpose(stage), replication)

    def _purpose(self, stage: int) -> int:
        """Each label has four purposes to itself, and uses one a stage."""
        return 4 * self.label + stage
