"""Chapter 2: scripted runs worked out on paper, then long runs against outside values.

Telling a bias of 0.5% from chance takes more runs than Python has time for here, so test_port.py
makes that comparison with the C port, once it has shown that the two give the same numbers.
"""

import pytest

from flowline_ref import Horizon, simulate
from spec import outside
from spec.cases import scripted, story


def test_the_worked_run():
    run = scripted([2, 1], [3], lives={1: [8], 2: [7]}, repairs={1: [4], 2: [1]}, crew=1, units=10)
    seen = []
    while not run.finished:
        event = run.step()
        seen.append((run.now, event.kind, event.number, run.rates, run.levels, run.states))
    assert seen == [
        (3, "full", 1, (1, 1), (3,), ("up", "up")),
        (5, "failure", 1, (0, 1), (3,), ("repair", "up")),
        (7, "failure", 2, (0, 0), (1,), ("repair", "waiting")),
        (9, "repair", 1, (2, 0), (1,), ("up", "repair")),
        (10, "full", 1, (0, 0), (3,), ("up", "repair")),
        (10, "repair", 2, (1, 1), (3,), ("up", "up")),
        (13, "end", 0, (1, 1), (3,), ("up", "up")),
    ]
    assert run.throughput == 10 / 13


@pytest.mark.parametrize(
    ("rates", "buffers", "levels", "expected"),
    [
        ([2, 5, 3, 4], [5, 5, 5], [0, 0, 0], (2, 2, 2, 2)),  # (6) all the way down
        ([2, 5, 3, 4], [5, 5, 5], [0, 1, 0], (2, 2, 3, 3)),  # ... until a buffer holds stock
        ([4, 3, 5, 2], [5, 5, 5], [5, 5, 5], (2, 2, 2, 2)),  # (5) all the way up
        ([4, 3, 5, 2], [5, 5, 5], [5, 1, 5], (3, 3, 2, 2)),  # ... until a buffer has room
        ([4, 1, 5, 3], [0, 0, 0], [0, 0, 0], (1, 1, 1, 1)),  # zero buffers act both ways
        ([1, 5, 3], [5, 5], [0, 5], (1, 1, 3)),  # a full buffer does not hold back what follows
        ([3, 5, 1], [5, 5], [0, 5], (3, 1, 1)),  # nor an empty one what comes before
    ],
)
def test_rate_propagation(rates, buffers, levels, expected):
    assert scripted(rates, buffers, levels=levels, units=1).rates == expected


def test_a_failure_starves_the_line_one_buffer_after_another():
    run = scripted([1, 1, 1], [5, 5], levels=[2, 3], lives={1: [1]}, repairs={1: [10]}, units=8)
    assert story(run) == [
        (1, "failure", 1),
        (3, "empty", 1),
        (6, "empty", 2),
        (11, "repair", 1),
        (13, "end", 0),
    ]


def test_a_failure_blocks_the_line_one_buffer_after_another():
    run = scripted([1, 1, 1], [2, 3], lives={3: [1]}, repairs={3: [10]}, units=4)
    assert story(run) == [
        (1, "failure", 3),
        (4, "full", 2),
        (6, "full", 1),
        (11, "repair", 3),
        (14, "end", 0),
    ]


def test_wear_follows_volume_so_a_slowed_or_stopped_machine_lasts_longer():
    # Machine 2 could make its 6 units in 1.5; it gets 2 by time 2, none until 7, and 4 by 11.
    run = scripted([1, 4], [9], lives={1: [2], 2: [6]}, repairs={1: [5], 2: [1]}, time=11.5)
    assert story(run)[:3] == [(2, "failure", 1), (7, "repair", 1), (11, "failure", 2)]


@pytest.mark.parametrize(
    ("priority", "order"),
    [
        (None, [1, 2, 3, 4]),
        ((4, 2, 3, 1), [1, 4, 2, 3]),  # the worst-ranked machine 1 is not interrupted
        ((2, 3, 4, 1), [1, 4, 2, 3]),
        ((1, 3, 4, 2), [1, 4, 2, 3]),  # read as an order, this would give 1, 3, 4, 2
        ((1, 4, 2, 3), [1, 3, 4, 2]),
    ],
)
def test_repair_queue(priority, order):
    run = scripted(
        [1] * 4,
        [99] * 3,
        levels=[50] * 3,
        lives={number: [number] for number in range(1, 5)},
        repairs={number: [10] for number in range(1, 5)},
        crew=1,
        priority=priority,
        time=42,
    )
    repairs = [(time, number) for time, kind, number in story(run) if kind == "repair"]
    assert repairs == list(zip([11, 21, 31, 41], order, strict=True))


@pytest.mark.parametrize(("priority", "first", "second"), [(None, 1, 2), ((2, 1), 2, 1)])
def test_simultaneous_failures_both_happen_in_order_of_rank(priority, first, second):
    both = {1: [3], 2: [3]}
    run = scripted([1, 1], [0], lives=both, repairs=both, crew=1, priority=priority, units=4)
    assert story(run) == [
        (3, "failure", first),
        (3, "failure", second),
        (6, "repair", first),
        (9, "repair", second),
        (10, "end", 0),
    ]


def test_a_tie_on_paper_is_a_tie_despite_rounding():
    # 0.1 + 0.2 exceeds 0.3 in floating point. The failure still comes before the repair.
    lives, repairs = {1: [0.1], 2: [0.3]}, {1: [0.2], 2: [1]}
    for rates in ([1, 1], [1 + 2e-16, 1 - 2e-16]):
        run = scripted(rates, [9], levels=[5], lives=lives, repairs=repairs, time=1)
        assert story(run)[1:3] == [(0.3, "failure", 2), (0.3, "repair", 1)]


def test_nothing_follows_the_end():
    run = scripted([2], [], lives={1: [6]}, units=6)
    assert story(run) == [(3, "end", 0)]
    with pytest.raises(ValueError, match="has ended"):
        run.step()


@pytest.mark.parametrize(
    ("horizon", "throughput"),
    [
        ({"units": 10}, 10 / 8),
        ({"units": 6, "warm_up": 2}, 6 / 6),
        ({"units": 6, "warm_up": 6}, 2),
        ({"time": 4}, 4 / 4),
        ({"time": 4, "warm_up": 3}, 4 / 4),
        ({"time": 1, "warm_up": 3}, 0),
    ],
)
def test_horizons(horizon, throughput):
    # One machine at rate 2, down from time 2 to time 5.
    assert scripted([2], [], lives={1: [4]}, repairs={1: [3]}, **horizon).run() == throughput


@pytest.mark.parametrize("measure", ["units", "time"])
def test_measuring_no_time_is_an_error(measure):
    with pytest.raises(ValueError, match="too short to measure"):
        scripted([1], [], warm_up=1e12, **{measure: 1e-7}).run()


def test_scripts_are_checked():
    with pytest.raises(ValueError, match="no repair time left for machine 1"):
        scripted([1], [], lives={1: [1]}, units=5).run()
    with pytest.raises(ValueError, match="lifetime"):
        scripted([1], [], lives={1: [-1]}, units=5)
    with pytest.raises(ValueError, match="not ended"):
        _ = scripted([1], [], units=5).throughput


@pytest.mark.parametrize(("line", "design", "units", "expected"), outside.CASES)
@pytest.mark.long
def test_outside_value_within_sampling_error(line, design, units, expected):
    # About four standard errors, so that fourteen honest cases all pass.
    result = simulate(line, design, Horizon(units=units / 2), replications=12, confidence=0.99)
    assert abs(result.mean - expected) < 1.3 * result.half_width < 0.04 * expected
