"""The spread of one shift's output from a line that is already running (spec chapter 11)."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from math import floor, fsum, log10
from statistics import fmean

from flowline_ref.estimation.blend import blend_for, long_run_horizon
from flowline_ref.estimation.long_run import UNSEEN_STOPS
from flowline_ref.estimation.sampling import DEFAULT_RUNS, Sampling
from flowline_ref.estimation.scale import rounded
from flowline_ref.jobs.job import Runner, Settings
from flowline_ref.model import checks
from flowline_ref.model.scenario import Horizon, Scenario
from flowline_ref.model.sources import Streams
from flowline_ref.real.models import cost_per_unit
from flowline_ref.simulation.replications import Estimate, estimate
from flowline_ref.theory.ceilings import ceiling
from flowline_ref.what_if.windows import Windows

RUN_COST = 50_000  # in failures
FEWEST_SHIFTS, MOST_SHIFTS = 10, 500  # a run
RARE_WITHIN = 240  # shifts, so that stops which are hastened still come 10 shifts apart
ENOUGH_SHIFTS = 500  # in all
BINS = 16

Sample = list[tuple[float, float]]  # each window's output, and the time that it stands for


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
    def settings(self) -> Settings:
        return self.sampling.settings(self.scenario, False) | {"shift": self.length}


@dataclass(frozen=True)
class Bin:
    low: float  # which it includes
    high: float
    share: float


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
    count, confidence = question.sampling.replications or DEFAULT_RUNS, question.sampling.confidence
    runs, notes = _samples(question, count, runner)
    pooled, target = sorted(window for run in runs for window in run), question.target
    times = list(accumulate(time for _, time in pooled))
    p05, p25, p50, p75, p95 = (
        pooled[bisect_left(times, share * times[-1])][0] for share in (0.05, 0.25, 0.5, 0.75, 0.95)
    )
    shifts, chance = round(times[-1] / question.length), None
    if target is not None:
        chance = _mean_of(lambda output: output >= target, runs, confidence)
        unseen = UNSEEN_STOPS / min(shifts, len(pooled))
        chance = replace(chance, half_width=max(chance.half_width, unseen))
    mean = _mean_of(lambda output: output, runs, confidence)
    few = f"only {shifts:,} shifts were simulated, so the percentiles are rough: give more runs."
    return Shift(
        *(question.length, mean.mean, mean.half_width, p05, p25, p50, p75, p95, target, chance),
        histogram=_histogram(pooled, times[-1]),
        shifts=shifts,
        notes=notes,
        warnings=(few,) if shifts < ENOUGH_SHIFTS else (),
    )


def _samples(
    question: ShiftQuestion, count: int, runner: Runner
) -> tuple[list[Sample], tuple[str, ...]]:
    """One for each run of the line's blend, and the blend's notes."""
    line, design = question.scenario.line, question.scenario.design
    a_shift = question.length * ceiling(line, design.repairmen)
    shifts = min(max(RUN_COST / max(a_shift * cost_per_unit(line), 1), FEWEST_SHIFTS), MOST_SHIFTS)
    usual = long_run_horizon(line, design)
    units, warm_up = (
        max(rounded(shifts * a_shift), usual.length),
        max(rounded(a_shift), usual.warm_up),
    )
    horizon = Horizon(units=units, warm_up=warm_up)
    wide = replace(horizon, units=max(units, rounded(RARE_WITHIN * a_shift)))
    blend = blend_for(replace(question.scenario, horizon=wide, initial_levels=None))
    jobs = [
        Windows(replace(part.scenario, horizon=horizon), streams, question.length)
        for streams in (Streams(question.sampling.seed, replication=k) for k in range(count))
        for part in blend.parts
    ]
    done, runs = iter(runner(jobs)), list[Sample]()
    for _ in range(count):
        runs.append([])
        for part, job in zip(blend.parts, done, strict=False):
            time = part.weight * job.stride
            runs[-1] += [(output, time) for output in job.outputs or ()]
    return runs, blend.notes


def _mean_of(
    value: Callable[[float], float], runs: Sequence[Sample], confidence: float
) -> Estimate:
    """A ratio of two sums over the runs, with the error of its first-order terms."""
    totals = [fsum(value(output) * time for output, time in run) for run in runs]
    times = [fsum(time for _, time in run) for run in runs]
    mean, usual = fsum(totals) / fsum(times), fmean(times)
    pairs = zip(totals, times, strict=True)
    return estimate([mean + (total - mean * time) / usual for total, time in pairs], confidence)


def _histogram(pooled: Sample, whole: float) -> tuple[Bin, ...]:
    """Up to about 16 bins of a round width."""
    lowest, highest = pooled[0][0], pooled[-1][0]
    rough = max(highest - lowest, 1e-3 * highest) / BINS or 1.0
    power = 10.0 ** floor(log10(rough))
    width = power * next(factor for factor in (1, 2, 5, 10, 20) if factor * power >= rough)
    places = [floor(round(output / width, 6)) for output, _ in pooled]
    shares = dict.fromkeys(range(places[0], places[-1] + 1), 0.0)
    for place, (_, time) in zip(places, pooled, strict=True):
        shares[place] += time / whole
    return tuple(Bin(k * width, (k + 1) * width, share) for k, share in shares.items())
