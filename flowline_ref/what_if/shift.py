"""The spread of one shift's output from a line that is already running (spec chapter 11)."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import accumulate, cycle

from flowline_ref.estimation.blend import Blend, blend_for, long_run_horizon
from flowline_ref.estimation.long_run import UNSEEN_STOPS
from flowline_ref.estimation.sampling import DEFAULT_RUNS, Sampling
from flowline_ref.estimation.scale import rounded
from flowline_ref.jobs.job import Runner, Settings
from flowline_ref.model import checks
from flowline_ref.model.scenario import Horizon, Scenario
from flowline_ref.model.sources import Streams
from flowline_ref.real.models import cost_per_unit
from flowline_ref.simulation.replications import Estimate
from flowline_ref.theory.ceilings import ceiling
from flowline_ref.what_if.weighted import Bin, Sample, histogram_of, mean_of
from flowline_ref.what_if.windows import Windows

RUN_COST = 50_000  # in failures
FEWEST_SHIFTS, MOST_SHIFTS = 10, 500  # a run
RARE_WITHIN = 240  # shifts, so that stops which are hastened still come 10 shifts apart
ENOUGH_SHIFTS = 500  # in all
WORTH_A_WARNING = 0.005  # an allowance, as a share of the mean
PERCENTILES = {"p05": 5, "p25": 25, "p50": 50, "p75": 75, "p95": 95}


@dataclass(frozen=True)
class ShiftQuestion:
    scenario: Scenario  # whose horizon and initial levels play no part
    length: float
    target: float | None
    sampling: Sampling

    def __post_init__(self) -> None:
        checks.settle(self, length=checks.number("the length of a shift", self.length))
        if self.target is not None:
            checks.settle(self, target=checks.number("the target", self.target))

    @property
    def most(self) -> float:
        """What a shift would make at the line's ceiling."""
        return self.length * ceiling(self.scenario.line, self.scenario.design.repairmen)

    @property
    def settings(self) -> Settings:
        return self.sampling.settings(self.scenario, False) | {"shift": self.length}


@dataclass(frozen=True, repr=False)
class Shift:
    """One shift in 20 makes less than `p05`. `chance` is that of making the `target` or more."""

    length: float
    mean: float
    half_width: float
    p05: float
    p25: float
    p50: float
    p75: float
    p95: float
    target: float | None
    chance: Estimate | None
    histogram: tuple[Bin, ...]
    shifts: int  # the time simulated
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def shift_of(question: ShiftQuestion, runner: Runner) -> Shift:
    target, confidence = question.target, question.sampling.confidence
    blend, horizon = _plan(question)
    runs = _samples(question, blend, horizon, runner)
    pooled = sorted(window for run in runs for window in run)
    times = list(accumulate(time for _, time in pooled))
    percentiles = {
        name: pooled[bisect_left(times, percent / 100 * times[-1])][0]
        for name, percent in PERCENTILES.items()
    }
    shifts, chance = round(times[-1] / question.length), None
    doubt = max(blend.doubt, blend_for(replace(blend.scenario, horizon=horizon)).doubt)
    if target is not None:
        chance = mean_of(lambda output: output >= target, runs, confidence)
        unseen = UNSEEN_STOPS / min(shifts, len(pooled))
        chance = replace(chance, half_width=max(chance.half_width, unseen) + doubt)
    mean = mean_of(lambda output: output, runs, confidence)
    shortfall = min(blend.shortfall * mean.mean, max(question.most - mean.mean, 0.0))
    allowance = doubt * mean.mean + shortfall
    return Shift(
        length=question.length,
        mean=mean.mean,
        half_width=mean.half_width + allowance,
        **percentiles,
        target=target,
        chance=chance,
        histogram=histogram_of(pooled),
        shifts=shifts,
        notes=blend.notes,
        warnings=tuple(_doubts(shifts, allowance / question.most, blend)),
    )


def _plan(question: ShiftQuestion) -> tuple[Blend, Horizon]:
    """What to run, and for how long."""
    line, a_shift = question.scenario.line, question.most
    shifts = min(max(RUN_COST / max(a_shift * cost_per_unit(line), 1), FEWEST_SHIFTS), MOST_SHIFTS)
    usual = long_run_horizon(line, question.scenario.design)
    units = max(rounded(shifts * a_shift), usual.length)
    horizon = Horizon(units=units, warm_up=max(rounded(a_shift), usual.warm_up))
    wide = replace(horizon, units=max(units, rounded(RARE_WITHIN * a_shift)))
    return blend_for(replace(question.scenario, horizon=wide, initial_levels=None)), horizon


def _samples(
    question: ShiftQuestion, blend: Blend, horizon: Horizon, runner: Runner
) -> list[Sample]:
    """One for each run of the blend."""
    numbers, seed = range(question.sampling.replications or DEFAULT_RUNS), question.sampling.seed
    jobs = [
        Windows(
            replace(part.scenario, horizon=horizon), Streams(seed, replication=k), question.length
        )
        for k in numbers
        for part in blend.parts
    ]
    runs: list[Sample] = [[] for _ in numbers]
    for part, job in zip(cycle(blend.parts), runner(jobs)):
        time = part.weight * job.stride
        runs[job.streams.replication] += [(output, time) for output in job.outputs or ()]
    return runs


def _doubts(shifts: int, allowance: float, blend: Blend) -> Iterator[str]:
    if shifts < ENOUGH_SHIFTS:
        yield f"only {shifts:,} shifts were simulated, so the percentiles are rough: add runs."
    if allowance > WORTH_A_WARNING:
        yield (
            f"the mean shift may be off by {allowance:.1%}, and the worst shifts by more: "
            f"{'; '.join(blend.notes)}."
        )
