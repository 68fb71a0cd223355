"""Chapter 4."""

import math
from itertools import count, cycle, islice

import pytest

from flowline_ref.equations.t_table import t_quantile
from flowline_ref.simulation.replications import estimate, paired_difference, until_precise


def area_within(t, degrees):
    """P(|T| < t) by Simpson's rule on the density."""
    scale = math.exp(math.lgamma((degrees + 1) / 2) - math.lgamma(degrees / 2))
    scale /= math.sqrt(degrees * math.pi)
    steps = 2000
    weights = [1, *islice(cycle([4, 2]), steps - 1), 1]
    heights = [(1 + (t * i / steps) ** 2 / degrees) ** (-(degrees + 1) / 2) for i in range(2001)]
    return 2 * scale * t / steps / 3 * sum(w * h for w, h in zip(weights, heights, strict=True))


@pytest.mark.parametrize("confidence", [0.80, 0.90, 0.95, 0.98, 0.99])
def test_t_table_is_within_a_thousandth_of_the_integrated_density(confidence):
    for degrees in [*range(1, 62), 80, 99, 120, 121, 240, 1000, 10**6]:
        t = t_quantile(confidence, degrees)
        assert area_within(t * 0.999, degrees) < confidence < area_within(t * 1.001, degrees)


def test_t_table_refuses_what_it_lacks():
    with pytest.raises(ValueError, match=r"0\.8, 0\.9, 0\.95, 0\.98 or 0\.99"):
        t_quantile(0.85, 5)
    with pytest.raises(ValueError, match="degree"):
        t_quantile(0.9, 0)


def test_estimate():
    result = estimate([9, 10, 11], 0.90)  # V = 1, t = 2.92
    assert (result.mean, result.replications) == (10, 3)
    assert result.half_width == pytest.approx(2.92 / math.sqrt(3))
    assert result.precision == pytest.approx(29.2 / math.sqrt(3))
    assert estimate([5], 0.90).half_width == math.inf


def test_pairing_removes_what_the_runs_share():
    difference = paired_difference([11, 52, 93], [10, 50, 90], 0.90)
    assert (difference.mean, difference.half_width) == pytest.approx((2, 2.92 / math.sqrt(3)))
    assert difference.significant
    assert not paired_difference([11, 52, 93], [10, 50, 90], 0.95).significant  # t = 4.30


# For 9, 10, 11, 10, 10, ...: d is 16.9 at n = 3, 9.6 at n = 4, 6.7 at n = 5 and 5.2 at n = 6.
@pytest.mark.parametrize(("required", "runs"), [(20, 3), (10, 4), (7, 5), (6, 6)])
def test_figure_3_stops_at_the_first_n_that_is_precise_enough(required, runs):
    values = [9, 10, 11] + [10] * 50
    kept = until_precise(lambda first, number: values[first : first + number], required, 0.90)
    assert kept == values[:runs]


def test_figure_3_makes_three_runs_even_when_they_agree():
    assert until_precise(lambda first, number: [4.0] * number, 10, 0.90) == [4.0] * 3


def test_figure_3_refuses_a_hopeless_precision():
    values = (10 + i % 2 for i in count())
    with pytest.raises(ValueError, match="replications"):
        until_precise(lambda first, number: list(islice(values, number)), 1e-6, 0.90)
