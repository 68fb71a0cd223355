"""How far two results lie apart (spec chapter 4)."""

from collections.abc import Sequence
from math import hypot, inf, sqrt
from statistics import variance

from flowline_ref.equations.t_table import t_quantile
from flowline_ref.estimation.long_run import ControlledEstimate
from flowline_ref.model import checks
from flowline_ref.simulation.replications import Estimate, estimate


def paired_difference(
    first: Sequence[float], second: Sequence[float], confidence: float = 0.90
) -> Estimate:
    """first - second, for two designs run on the same streams. Rounding noise is no difference."""
    pairs = zip(first, second, strict=True)
    return estimate([a - b if abs(a - b) > 1e-9 * abs(a) else 0.0 for a, b in pairs], confidence)


def difference(first: Estimate, second: Estimate) -> Estimate:
    """first - second, at the first's confidence. Runs on the same streams count as pairs."""
    checks.instance("the first result", first, Estimate)
    checks.instance("the second result", second, Estimate)
    few, many = sorted([first, second], key=lambda result: result.replications)
    is_paired = first.streams is not None and first.streams == second.streams
    if is_paired and few.replications == many.replications:
        paired = paired_difference(_runs(first), _runs(second), first.confidence)
        if first.values != second.values:  # or else their errors are the same, and cancel
            checks.settle(paired, half_width=paired.half_width + _allowance(few, many))
        return paired
    width = inf
    if few.replications > 1:
        error = _paired_error(_runs(few), _runs(many)) if is_paired else _error(few, many)
        width = t_quantile(first.confidence, few.replications - 1) * error
        width += _allowance(few, many)
    return Estimate(first.mean - second.mean, width, first.confidence, few.replications)


def _runs(result: Estimate) -> Sequence[float]:
    return result.adjusted if isinstance(result, ControlledEstimate) else result.values


def _allowance(*results: Estimate) -> float:
    return sum(each.allowance for each in results if isinstance(each, ControlledEstimate))


def _paired_error(few: Sequence[float], many: Sequence[float]) -> float:
    """The standard error from the runs that both have, and from those that only one has."""
    pairs = [a / len(few) - b / len(many) for a, b in zip(few, many, strict=False)]
    rest = (len(many) - len(few)) * variance(many) / len(many) ** 2
    return sqrt(len(few) * variance(pairs) + rest)


def _error(*results: Estimate) -> float:
    """The standard error of a sum or a difference of independent results."""
    return hypot(*(r.half_width / t_quantile(r.confidence, r.replications - 1) for r in results))
