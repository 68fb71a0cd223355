"""Chapter 3."""

import math
import statistics
from itertools import islice

import pytest

from flowline_ref import Design, Distribution, Horizon, Line, Machine, Scenario, Streams
from flowline_ref.model.distributions import weibull_exponent
from flowline_ref.model.streams import uniform_stream


def alone(machine, whole_pieces=False):
    return Scenario(Line([machine]), Design([], 1), Horizon(units=1), whole_pieces=whole_pieces)


@pytest.mark.parametrize(
    ("key", "first", "thousandth"),
    [  # from NumPy's RandomState, a separate implementation of MT19937
        ((1, 0, 0, 1, 1), 0.6309313785288839, 0.4571390052730675),
        ((4294967295, 7, 3, 10, 2), 0.7307594606061272, 0.4604761935328586),
    ],
)
def test_generator(key, first, thousandth):
    uniform = uniform_stream(*key)
    values = [uniform() for _ in range(1000)]
    assert (values[0], values[-1]) == (first, thousandth)


def test_every_word_of_the_key_matters():
    keys = [[1 + (word == changed) for word in range(5)] for changed in range(6)]
    assert len({uniform_stream(*key)() for key in keys}) == 6


@pytest.mark.parametrize("seed", [-5, 2**32, 1.5, "1"])
def test_a_seed_that_could_collide_is_refused(seed):
    with pytest.raises(ValueError, match="seed"):
        Streams(seed)


def test_first_draws():
    scenario = alone(Machine(20, 0.4, 0.5))
    assert next(Streams().lifetimes(scenario, 1)) == pytest.approx(-50 * math.log(0.3690686215))
    assert next(Streams().repair_times(scenario, 1)) == pytest.approx(-2 * math.log(0.8116101263))


def test_whole_pieces_are_geometric_with_the_same_mean():
    lives = list(islice(Streams().lifetimes(alone(Machine(4, 1, 1), True), 1), 40_000))
    assert all(life == int(life) >= 1 for life in lives)
    assert statistics.fmean(lives) == pytest.approx(4, abs=0.06)  # 3.5 standard errors
    assert lives.count(1) / len(lives) == pytest.approx(1 / 4, abs=0.008)
    assert next(Streams().lifetimes(alone(Machine(1, 1, 1), True), 1)) == 1


def test_whole_pieces_need_exponential_lifetimes_of_a_piece_or_more():
    with pytest.raises(ValueError, match="less than one piece"):
        alone(Machine(1, 2, 1), True)
    with pytest.raises(ValueError, match="exponential"):
        alone(Machine(4, 1, 1, uptime=Distribution("constant")), True)


@pytest.mark.parametrize(
    ("name", "cv", "median"),
    [  # medians of V from SciPy's distributions
        ("exponential", 1, 0.69315),
        ("constant", 0, 1),
        ("gamma", 0.5, 0.91802),
        ("gamma", 2, 0.17470),
        ("weibull", 0.522723, 0.93944),
        ("lognormal", 0.75, 0.8),
    ],
)
@pytest.mark.long
def test_distribution_has_its_mean_spread_and_median(name, cv, median):
    shape = Distribution(name, cv)
    scenario = alone(Machine(6, 2, 0.25, uptime=shape, repair=shape))
    for draws, mean in ((Streams().lifetimes, 3), (Streams().repair_times, 4)):
        values = list(islice(draws(scenario, 1), 60_000))
        assert statistics.fmean(values) == pytest.approx(mean, rel=4 * cv / 245)
        assert statistics.pstdev(values) == pytest.approx(cv * mean, rel=0.04)
        assert statistics.median(values) == pytest.approx(median * mean, rel=0.05 * cv)


def test_weibull_shapes_known_in_closed_form():
    assert weibull_exponent(1) == pytest.approx(1)  # the exponential
    assert weibull_exponent(math.sqrt(4 / math.pi - 1)) == pytest.approx(1 / 2)  # Rayleigh's
    assert weibull_exponent(math.sqrt(5)) == pytest.approx(2)  # 4!/2!² = 6
