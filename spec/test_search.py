"""Chapter 5, with scripted choices and objectives that need no simulation."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

import pytest

from flowline_ref import Design, Horizon, Line, Scenario
from flowline_ref.model.streams import uniform_stream
from flowline_ref.search.best_list import BestList
from flowline_ref.search.moves import neighbour, random_design
from flowline_ref.search.nlta import Schedule, Walk, accepts
from flowline_ref.search.optimisation import Optimisation, Sample, Settings
from flowline_ref.tuning.racing import race

DESIGN = Design([4, 0, 6], 1, [2, 3, 1, 4])


def draws(*values):
    return iter(values).__next__


@pytest.mark.parametrize(
    ("choices", "buffers"),
    [
        ((0.0, 0.0, 0.0), (4, 0, 6)),  # Q = 0 is a move
        ((0.0, 0.0, 0.99), (0, 4, 6)),  # so is Q = everything
        ((0.9, 0.0, 0.3), (6, 0, 4)),  # buffer 3 gives floor(0.3 × 7) = 2 to buffer 1
        ((0.0, 0.5, 0.2), (3, 0, 7)),  # the taker skips the giver
    ],
)
def test_transfer(choices, buffers):
    assert neighbour(DESIGN, draws(*choices)) == replace(DESIGN, buffers=buffers)


def test_limited_transfer_moves_from_one_slot_to_the_limit():
    assert neighbour(DESIGN, draws(0.5, 0, 0), largest_move=3).buffers == (5, 0, 5)
    assert neighbour(DESIGN, draws(0.5, 0, 0.99), largest_move=3).buffers == (7, 0, 3)


def test_q_chooses_between_the_moves():
    swapped = neighbour(DESIGN, draws(0.5, 0.0, 0.99), swaps=True)
    assert swapped == replace(DESIGN, priority=(4, 3, 1, 2))
    moved = neighbour(DESIGN, draws(0.51, 0.0, 0.0, 0.99), swaps=True)
    assert moved == replace(DESIGN, buffers=(0, 4, 6))


@pytest.mark.parametrize("design", [Design([], 1, [1]), Design([5], 1), Design([0, 0], 1)])
def test_an_impossible_move_changes_nothing(design):
    swaps = design.priority is not None
    assert neighbour(design, lambda: 0.2, swaps=swaps, largest_move=2) == design


def test_random_start():
    # Cuts at 7 and 2 of 10; then entries 3↔0, 2↔2 and 1↔0.
    start = random_design(DESIGN, draws(0.7, 0.2, 0.0, 0.9, 0.0), swaps=True)
    assert start == Design([2, 5, 3], 1, [2, 4, 3, 1])
    assert random_design(Design([], 1), draws(), swaps=False) == Design([], 1)


def test_moves_keep_the_total_and_reach_every_design():
    uniform, design, seen = uniform_stream(1, 1, 0, 0, 3), Design([3, 0, 0], 1, [1, 2, 3, 4]), set()
    for _ in range(6000):
        design = neighbour(design, uniform, swaps=True)
        assert sum(design.buffers) == 3
        seen.add(design)
    assert len(seen) == 10 * 24


@pytest.mark.parametrize(
    ("value", "threshold", "accepted"),
    [(11, 1, True), (10 - 1e-13, 1, True), (9.99, 1, False), (8, 0.8, True), (7.9, 0.8, False)],
)
def test_acceptance(value, threshold, accepted):
    assert accepts(value, 10, threshold) == accepted


def test_the_published_schedule():
    schedule = Schedule(iterations=20_000, frequency=30, cutoff=40)
    assert schedule.threshold_at(0) == pytest.approx(0.8)
    assert schedule.threshold_at(0.5) == pytest.approx(8 / 73**0.5)  # ϑ = 15
    assert schedule.threshold_at(1) == pytest.approx(1)
    assert schedule.largest_move_at(0) is None
    shrinking = replace(schedule, largest_move=(10, 2))
    assert [shrinking.largest_move_at(k / 4) for k in range(5)] == [10, 8, 6, 4, 2]


def test_best_list_is_distinct_bounded_and_stable():
    a, b, c, d = (Design([size], 1) for size in range(4))
    best = BestList(3)
    for design, value in [(a, 5), (b, 5 + 1e-12), (a, 4), (c, 1), (d, 3), (d, 6), (c, 2)]:
        best.offer(design, value)
    assert best.entries == [(d, 6), (a, 5), (b, 5 + 1e-12)]


@pytest.mark.parametrize(
    ("runs", "first", "value", "made"),
    [
        ([9, 99, 99], 0, 18, [0]),  # a tenth behind after one run
        ([9, 22, 30], 1, 61 / 3, [1, 2, 0]),  # the same bad run is survived when it comes last
        ([11, 16, 99], 3, 18, [0, 1]),  # 27 against 30
        ([10, 20, 30], 0, 20, [0, 1, 2]),  # a tie goes the distance
    ],
)
def test_racing(runs, first, value, made):
    result, kept = race(runs.__getitem__, [10, 20, 30], first, threshold=1)
    assert (result, list(kept)) == (pytest.approx(value), made)


def closeness(design):
    return 100 - sum(abs(size - goal) for size, goal in zip(design.buffers, (1, 7, 2), strict=True))


def test_nlta_finds_a_known_optimum_through_worse_designs():
    schedule, values = Schedule(400, frequency=10, cutoff=40), []
    walk = Walk(DESIGN, BestList(5))
    while walk.iteration <= schedule.iterations:
        uniform = uniform_stream(1, 1, walk.iteration, 0, 3)
        walk.step(schedule, max(walk.iteration - 1, 0) / 400, closeness, uniform)
        values.append(walk.value)
    assert walk.best.entries[0] == (replace(DESIGN, buffers=(1, 7, 2)), 100)
    assert any(later < earlier for earlier, later in pairwise(values[:100]))
    assert values[-50:] == sorted(values[-50:])


@pytest.mark.parametrize("common", [False, True])
def test_the_three_stages(common):
    calls = []

    def engine(scenario, first, count):
        calls.append((first.purpose, first.replication, count, scenario.horizon.units))
        # Long runs disagree with short ones, and prefer the largest first buffer.
        by_purpose = {21: closeness(scenario.design), 22: scenario.design.buffers[0], 0: 42.0}
        return [by_purpose[first.purpose]] * count

    settings = Settings(
        Schedule(30, 30, 40), 4, Sample(10, 3), Sample(50, 2), Sample(70, 5), common, False
    )
    scenario = Scenario(Line.from_rates([1] * 4, [0] * 4, [1] * 4), DESIGN, Horizon(units=1))
    search = Optimisation(scenario, settings, seed=1, label=5)
    while not search.finished:
        search.advance(engine)

    finalists = [design for design, _ in search.walk.best.entries]
    assert search.winner.buffers[0] == max(design.buffers[0] for design in finalists)
    assert search.fresh == [42.0] * 5
    assert Counter((call[0], call[3]) for call in calls) == {(21, 10): 31, (22, 50): 8, (0, 70): 5}
    assert search.simulated_units == settings.units == 31 * 30 + 8 * 50 + 5 * 70
    short = [call[1] for call in calls if call[0] == 21]
    long = [call[1] for call in calls if call[0] == 22]
    assert (short, long) == (
        ([0] * 31, [0, 1] * 4) if common else ([*range(0, 93, 3)], [*range(8)])
    )
