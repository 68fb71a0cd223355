"""Sampling error, and the rule that holds printed values to it."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import hypot, sqrt
from statistics import NormalDist, fmean

from flowline_ref.equations.t_table import t_quantile
from flowline_ref.paper.claims.verdicts import NO_TEST, NOT_REPRODUCED, REPRODUCED, UNATTAINABLE
from flowline_ref.paper.comparisons import STRICT


@dataclass(frozen=True)
class Tolerance:
    """How far apart chance puts reported values in 99 cases of 100. All is in percent."""

    scatter: float  # the standard deviation of one value
    degrees: int  # of freedom, behind that estimate
    further_error: float = 0.0  # of moving our value to another reading

    @property
    def one_gap(self) -> float:
        error = hypot(sqrt(2) * self.scatter, self.further_error)
        return t_quantile(STRICT, self.degrees) * error

    def mean_of(self, gaps: int) -> float:
        return self.one_gap / sqrt(gaps)

    def largest_of(self, gaps: int) -> float:
        return self.one_gap * _normal_bound(gaps) / _normal_bound(1)

    def edge_for_mean_of(self, gaps: int) -> tuple[float, float]:
        """The scatter is an estimate, so the tolerance is itself known only between these."""
        doubt = _normal_bound(1) / sqrt(2 * self.degrees)
        return self.mean_of(gaps) * (1 - doubt), self.mean_of(gaps) * (1 + doubt)


def values_rule(
    printed: Sequence[float], found: Sequence[float], ceiling: float, tolerance: Tolerance
) -> str:
    gaps, largest = percent_gaps(found, printed), tolerance.largest_of(len(printed))
    inside, outside = tolerance.edge_for_mean_of(len(printed))
    if max(printed) > ceiling * (1 + largest / 100):
        return UNATTAINABLE
    if abs(fmean(gaps)) > outside or max(map(abs, gaps)) > largest:
        return NOT_REPRODUCED
    return REPRODUCED if abs(fmean(gaps)) < inside else NO_TEST


def percent_gaps(found: Sequence[float], printed: Sequence[float]) -> list[float]:
    return [100 * (ours / theirs - 1) for ours, theirs in zip(found, printed, strict=True)]


def _normal_bound(count: int) -> float:
    """So many standard normal values all lie within it, with the strict confidence."""
    return -NormalDist().inv_cdf((1 - STRICT) / 2 / count)
