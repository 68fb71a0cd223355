"""Level d: do an engine's runs look drawn from the same distribution as the reference's?

Each case's mean is held to the reference's by a z test, and so is the weighted mean of the
cases' relative deviations, which finds a small bias common to all. The tests share FALSE_ALARM
equally (Bonferroni). They use the reference's spread, so an engine gains nothing by being noisy.
The cases use different replication numbers: on shared streams their errors would be correlated.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import fsum, sqrt
from statistics import NormalDist, fmean, stdev

from flowline_ref.oracle.messages import Message

FALSE_ALARM = 0.001
POWER = 0.90
NEGLIGIBLE = 0.001  # a bias that passes even where runs do not vary, as from single precision
SPREAD_FACTOR = 1.6  # some nine standard errors at 200 runs, so it adds no false alarms


@dataclass(frozen=True)
class Deviation:
    """The engine's mean relative to the reference's, and its standard error: 0.01 is 1%."""

    size: float
    error: float

    def is_excessive(self, tests: int) -> bool:
        return abs(self.size) > max(_critical(tests) * self.error, NEGLIGIBLE)

    def detectable(self, tests: int) -> float:
        """The smallest bias that is caught with probability POWER."""
        return (_critical(tests) + NormalDist().inv_cdf(POWER)) * self.error


def summary(values: Sequence[float]) -> Message:
    return {"mean": fmean(values), "standard_deviation": stdev(values), "runs": len(values)}


def deviation(values: Sequence[float], reference: Message) -> Deviation:
    error = reference["standard_deviation"] * sqrt(1 / len(values) + 1 / reference["runs"])
    return Deviation(fmean(values) / reference["mean"] - 1, error / reference["mean"])


def pooled(deviations: Sequence[Deviation]) -> Deviation:
    weight = fsum(each.error**-2 for each in deviations)
    return Deviation(fsum(each.size / each.error**2 for each in deviations) / weight, weight**-0.5)


def has_the_spread(values: Sequence[float], reference: Message) -> bool:
    spread: float = reference["standard_deviation"]
    return spread == 0 or 1 / SPREAD_FACTOR < stdev(values) / spread < SPREAD_FACTOR


def _critical(tests: int) -> float:
    return NormalDist().inv_cdf(1 - FALSE_ALARM / tests / 2)
