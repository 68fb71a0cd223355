"""Finding a good design for a given total of slots: choose a start, then search from it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from flowline_ref.estimation.blend import blend_for, long_run_horizon
from flowline_ref.estimation.doubts import doubts
from flowline_ref.estimation.sampling import LONG_RUN, estimates
from flowline_ref.estimation.scale import default_horizon, rounded
from flowline_ref.jobs.engine import cost_of_run
from flowline_ref.jobs.job import Runner
from flowline_ref.jobs.runs import replicate
from flowline_ref.model import checks
from flowline_ref.model.design import Design, even_split
from flowline_ref.model.line import Line
from flowline_ref.model.policies import POLICIES, policy_priority
from flowline_ref.model.purposes import SCREENING
from flowline_ref.model.scenario import Horizon, Scenario
from flowline_ref.model.sources import Streams
from flowline_ref.real.equivalent import equivalent_line
from flowline_ref.search.best_list import Valued, ranked
from flowline_ref.simulation.replications import Estimate, estimate
from flowline_ref.theory.decomposition import allocate, apportion
from flowline_ref.tuning.optimisation import Optimisation
from flowline_ref.tuning.settings import Sample, Settings, TunedSchedule

BUDGET = 2_400_000  # failures for each crew size, at effort 1
WORTH_SWAPPING = 0.003  # if the policies differ by less, the search spends its moves on buffers


def budget(line: Line, effort: float) -> float:
    """A short line has fewer choices to make, and gets less."""
    return BUDGET * effort * min(len(line) / 8, 1)


@dataclass
class Designer:
    """`units` counts all that it has had simulated."""

    line: Line
    policy: int | None
    current: Design | None
    effort: float
    seed: int
    runner: Runner
    chooses_ranks: bool = True
    method: str | None = LONG_RUN
    units: float = 0.0

    def scaled(self, runs: int, fewest: int) -> int:
        """A number of runs, in proportion to the effort."""
        return max(round(runs * min(self.effort, 5)), fewest)

    def runs(
        self, designs: Sequence[Design], horizon: Horizon, purpose: int, count: int
    ) -> list[list[float]]:
        """Each design's throughputs, on common random numbers."""
        distinct = list(dict.fromkeys(designs))
        self.units += len(distinct) * count * (horizon.warm_up + horizon.length)
        scenarios = [Scenario(self.line, design, horizon) for design in distinct]
        values = replicate(scenarios, Streams(self.seed, purpose), count, self.runner)
        return [values[distinct.index(design)] for design in designs]

    def horizon(self, design: Design, slots: int) -> Horizon:
        """Of the runs in `estimates`."""
        if self.method is None:
            return default_horizon(self.line, slots)
        return long_run_horizon(self.line, design)

    def estimates(
        self,
        designs: Sequence[Design],
        slots: int,
        purpose: int,
        count: int,
        confidence: float = 0.90,
    ) -> list[Estimate]:
        """Each design's long-run throughput, on common random numbers.

        Plain runs all have the horizon that suits so many `slots`.
        """
        streams, distinct = Streams(self.seed, purpose), list(dict.fromkeys(designs))
        scenarios = [Scenario(self.line, each, self.horizon(each, slots)) for each in distinct]
        if self.method is None:
            samples = self.runs(distinct, scenarios[0].horizon, purpose, count)
            results = [estimate(values, confidence, streams) for values in samples]
            for scenario, result in zip(scenarios, results, strict=True):
                checks.settle(result, warnings=tuple(doubts(scenario, result)))
        else:
            blends = [blend_for(scenario) for scenario in scenarios]
            self.units += count * sum(blend.units for blend in blends)
            results = estimates(blends, streams, count, self.runner, confidence)
        return [results[distinct.index(design)] for design in designs]

    def first_guess(self, buffers: Iterable[int], crew: int) -> Design:
        """With the policy asked for; else the paper's best, if priorities can matter."""
        two_can_wait = len(self.line) > 1 and crew <= self.line.machine_count - 2
        if not self.chooses_ranks or (self.policy is None and not two_can_wait):
            return Design(buffers, crew)
        return Design(buffers, crew, policy_priority(self.line, self.policy or 8))

    def best_designs(self, slots: int, crews: Sequence[int]) -> list[Design]:
        even = even_split(slots, len(self.line) - 1)
        designs = [self.first_guess(even, crew) for crew in crews]
        if equivalent_line(self.line).failures_per_unit == 0:
            return designs  # nothing to choose
        if len(self.line) < 3 or slots == 0:  # then only a real line's ranks can matter
            if self.line.is_plain:
                return designs
            horizon = default_horizon(self.line, slots)
            return [self._best_ranks(design, horizon)[0] for design in designs]
        settings = self._settings(designs[0])
        horizon, guided = settings.short.horizon, allocate(self.line, slots)
        between = apportion([a + b for a, b in zip(guided, even, strict=True)], slots)
        allocations = [guided, between, even]
        if self.current:
            allocations.append(apportion(self.current.buffers, slots))
        searches = []
        for design in designs:
            starts = [replace(design, buffers=each) for each in allocations]
            start, swaps = self._best_ranks(self._ranked(starts, horizon)[0][0], horizon)
            scenario = Scenario(self.line, start, horizon)
            searches.append(Optimisation(scenario, settings, self.seed, start.repairmen, swaps))
        searches = self.runner(searches)
        self.units += sum(search.simulated_units for search in searches)
        return [search.winner for search in searches]

    def _best_ranks(self, design: Design, horizon: Horizon) -> tuple[Design, bool]:
        """Under the best policy, if that is free to choose; and whether the policies differ."""
        if self.policy is not None or design.priority is None:
            return design, False
        orders = [replace(design, priority=ranks) for ranks in self._priorities()]
        ranking = self._ranked(orders, horizon)
        best, value = ranking[0]
        return best, ranking[-1][1] < (1 - WORTH_SWAPPING) * value

    def _priorities(self) -> list[tuple[int, ...]]:
        own = [self.current.priority] if self.current and self.current.priority else []
        return own + [policy_priority(self.line, policy) for policy in POLICIES]

    def _ranked(self, designs: Sequence[Design], horizon: Horizon) -> Sequence[Valued]:
        samples = self.runs(designs, horizon, SCREENING, self.scaled(12, fewest=1))
        return ranked(zip(designs, map(fmean, samples), strict=True))

    def _settings(self, design: Design) -> Settings:
        """Short runs are a fifth of the default horizon; the walk gets 70% of the budget."""
        slots = sum(design.buffers)
        horizon = default_horizon(self.line, slots)
        units = rounded(horizon.length / 5)
        short = Sample(units, 1, min(horizon.warm_up / 2, units))
        cost = cost_of_run(Scenario(self.line, design, short.horizon))
        short_runs = 0.7 * budget(self.line, self.effort) / cost
        # A larger budget goes both into more neighbours and into a larger sample for each.
        runs = max(round(0.6 * short_runs**0.5), 2)
        mean_size = slots / len(design.buffers)
        largest_move = (max(round(mean_size), 3), max(round(mean_size / 4), 1))
        return Settings(
            TunedSchedule(max(int(short_runs / runs), 3), 0.5, 40, largest_move),
            finalists=4,
            short=replace(short, runs=runs),
            long=Sample(horizon.length, self.scaled(6, fewest=1), horizon.warm_up),
            fresh=Sample(horizon.length, 0),  # the caller's, paired with its baseline
            common_random_numbers=True,
            random_start=False,
            racing=True,
        )
