"""From single runs to an estimate with an interval (§4.1.2; spec chapter 4)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import sqrt
from statistics import fmean, stdev

from flowline_ref.equations.eq12_confidence_interval import half_width
from flowline_ref.equations.eq13_precision import precision
from flowline_ref.equations.t_table import check_confidence

FEWEST_RUNS = 3
MOST_RUNS = 1_000_000


@dataclass(frozen=True)
class Estimate:
    """`mean` ± `half_width` at this `confidence`; the half-width of one run is infinite."""

    mean: float
    half_width: float
    confidence: float
    replications: int

    @property
    def precision(self) -> float:
        """The half-width in percent of the mean."""
        return precision(self.half_width, self.mean)

    @property
    def significant(self) -> bool:
        """Whether the interval leaves out 0, as asked of a difference."""
        return abs(self.mean) > self.half_width


def estimate(values: Sequence[float], confidence: float = 0.90) -> Estimate:
    check_confidence(confidence)
    spread = stdev(values) if len(values) > 1 else 0.0
    width = half_width(spread, len(values), confidence)
    return Estimate(fmean(values), width, confidence, len(values))


def paired_difference(
    first: Sequence[float], second: Sequence[float], confidence: float = 0.90
) -> Estimate:
    """first - second, for two designs run on the same streams. Rounding noise is no difference."""
    pairs = zip(first, second, strict=True)
    return estimate([a - b if abs(a - b) > 1e-9 * abs(a) else 0.0 for a, b in pairs], confidence)


def until_precise(
    make_runs: Callable[[int, int], list[float]], required: float, confidence: float
) -> list[float]:
    """Figure 3: add a run at a time until (13) is at most `required` percent.

    `make_runs(first, count)` gives those runs' throughputs. It is asked for several at once when
    many more are clearly needed, so that cores can share them; they still count one by one.
    """
    values = make_runs(0, FEWEST_RUNS)
    runs, mean, squares = 0, 0.0, 0.0
    while True:
        # Welford's update of the mean and the sum of squared deviations.
        deviation = values[runs] - mean
        runs += 1
        mean += deviation / runs
        squares += deviation * deviation * (runs - 1) / runs
        if runs < FEWEST_RUNS:
            continue
        reached = precision(half_width(sqrt(squares / (runs - 1)), runs, confidence), mean)
        if reached <= required:
            return values[:runs]
        if runs == len(values):
            values += make_runs(runs, _batch_size(runs, runs * (reached / required) ** 2))


def _batch_size(runs: int, projected: float) -> int:
    if runs < 10:  # too early to trust the projection
        return 2
    if projected > MOST_RUNS:
        raise ValueError(
            f"that precision would take about {projected:.1g} replications, and the most is "
            f"{MOST_RUNS:,}: ask for less precision or for longer runs"
        )
    return max(2, int(projected - runs) // 2)
