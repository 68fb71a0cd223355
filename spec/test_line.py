"""Chapter 1."""

import math

import pytest

from flowline_ref import Design, Distribution, Horizon, Line, Machine, Scenario, policy_priority
from flowline_ref.model.design import even_split

LINE = Line.from_rates([1, 1, 1], [0.1, 0.1, 0.1], [1, 1, 1])

# No two columns, and no column and another's reverse, put these machines in the same order.
#   machine   rate   mean repair   mean up time   lifetime   efficiency
#      1        7         1             10            70        10/11
#      2        8         2              5            40         5/7
#      3        3        10             20            60         2/3
#      4        2         4             25            50        25/29
UNEQUAL = Line.from_rates([7, 8, 3, 2], [0.1, 0.2, 0.05, 0.04], [1, 0.5, 0.1, 0.25])
RANKS = {
    1: (1, 2, 4, 3),
    2: (4, 3, 1, 2),
    3: (2, 1, 3, 4),
    4: (3, 4, 2, 1),
    5: (4, 1, 3, 2),
    6: (1, 4, 2, 3),
    7: (4, 2, 1, 3),
    8: (1, 3, 4, 2),
}


@pytest.mark.parametrize(("policy", "ranks"), RANKS.items())
def test_policy(policy, ranks):
    assert policy_priority(UNEQUAL, policy) == ranks
    assert list(RANKS.values()).count(ranks) == 1


@pytest.mark.parametrize("policy", range(1, 9))
def test_among_equals_the_machine_upstream_goes_first(policy):
    assert policy_priority(LINE, policy) == (1, 2, 3)


def test_machines_count_from_1_but_a_line_is_indexed_from_0():
    assert [UNEQUAL[index].name for index in (0, 3, -1)] == ["M1", "M4", "M4"]
    with pytest.raises(IndexError, match=r"line\[4\].*machine n is line\[n - 1\]"):
        UNEQUAL[4]


def test_a_machine_that_never_fails_has_the_longest_life():
    line = Line.from_rates([1, 1], [0, 0.1], [1, 1])
    assert [policy_priority(line, policy)[0] for policy in (3, 4, 5, 6)] == [2, 1, 2, 1]


def test_even_split_gives_the_remainder_to_the_first_buffers():
    assert even_split(11, 3) == (4, 4, 3)
    assert even_split(0, 0) == ()


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: Machine(-1, 0, 1), "rate .*-1"),
        (lambda: Machine(0, 0, 1), "rate"),
        (lambda: Machine(1, math.nan, 1), "failure rate .*nan"),
        (lambda: Machine(1, 0, math.inf), "repair rate .*inf"),
        (lambda: Machine("1", 0, 1), "rate"),
        (lambda: Machine(True, 0, 1), "rate"),
        (lambda: Machine(10**400, 0, 1), "rate"),
        (lambda: Machine(1, 0, 1, uptime="gamma"), "Distribution"),
        (lambda: Line([]), "1 to 1,000 machines"),
        (lambda: Line([1]), "Machine"),
        (lambda: Line.from_rates([1, 1], [0], [1, 1]), "2 rates, 1 failure"),
        (lambda: Line.from_rates([1, -2], [0, 0], [1, 1]), "machine 2: rate"),
        (lambda: Design([-1], 1), "buffer 1"),
        (lambda: Design([1, 2.5], 1), "buffer 2 .*whole"),
        (lambda: Design(5, 1), "buffers must be a list"),
        (lambda: Design([1], 0), "repairmen .*from 1"),
        (lambda: Scenario(LINE, Design([1, 1], 4), Horizon(units=1)), "repairmen .*1 to 3"),
        (lambda: Design([1, 1], 1, [1, 1, 2]), "permutation"),
        (lambda: Design([1, 1], 1, [1, 2]), "3 to go with these buffers, not 2"),
        (lambda: Design([1, 1], 1, priority=8), "policy_priority"),
        (lambda: policy_priority(LINE, 9), "policy"),
        (lambda: even_split(3, 0), "no buffer"),
        (lambda: Horizon(), "units or time"),
        (lambda: Horizon(units=1, time=1), "units or time"),
        (lambda: Horizon(units=0), "units"),
        (lambda: Horizon(time=1, warm_up=-1), "warm-up"),
        (lambda: Scenario(LINE, Design([1], 1), Horizon(units=1)), "3 machines need 2 buffers"),
        (lambda: Scenario(LINE, Design([1, 1], 1), Horizon(units=1), [0]), "2 initial levels"),
        (lambda: Scenario(LINE, Design([1, 1], 1), Horizon(units=1), [0, 2]), "level of buffer 2"),
        (lambda: Distribution("normal", 1), "unknown distribution"),
        (lambda: Distribution("gamma"), "coefficient of variation"),
        (lambda: Distribution("constant", 0.5), "always 0"),
    ],
)
def test_bad_value_is_named(build, cause):
    with pytest.raises(ValueError, match=cause):
        build()
