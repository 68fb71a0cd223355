"""How much simulation an effort buys, and how a search spends it (spec chapter 8)."""

from dataclasses import replace

from flowline_ref.estimation.scale import default_horizon, rounded
from flowline_ref.jobs.engine import cost_of_run
from flowline_ref.model.design import Design
from flowline_ref.model.line import Line
from flowline_ref.model.scenario import Scenario
from flowline_ref.tuning.settings import Sample, Settings, TunedSchedule

BUDGET = 2_400_000  # failures for each crew size, at effort 1


def budget(line: Line, effort: float) -> float:
    """A short line has fewer choices to make, and gets less."""
    return BUDGET * effort * min(len(line) / 8, 1)


def scaled_runs(runs: int, effort: float, fewest: int) -> int:
    """A number of runs, in proportion to the effort."""
    return max(round(runs * min(effort, 5)), fewest)


def search_settings(line: Line, design: Design, effort: float) -> Settings:
    """Short runs are a fifth of the default horizon; the walk gets 70% of the budget."""
    slots = sum(design.buffers)
    horizon = default_horizon(line, slots)
    units = rounded(horizon.length / 5)
    short = Sample(units, 1, min(horizon.warm_up / 2, units))
    cost = cost_of_run(Scenario(line, design, short.horizon))
    short_runs = 0.7 * budget(line, effort) / cost
    # A larger budget goes both into more neighbours and into a larger sample for each.
    runs = max(round(0.6 * short_runs**0.5), 2)
    mean_size = slots / len(design.buffers)
    largest_move = (max(round(mean_size), 3), max(round(mean_size / 4), 1))
    return Settings(
        TunedSchedule(max(int(short_runs / runs), 3), 0.5, 40, largest_move),
        finalists=4,
        short=replace(short, runs=runs),
        long=Sample(horizon.length, scaled_runs(6, effort, fewest=1), horizon.warm_up),
        fresh=Sample(horizon.length, 0),  # the caller's, paired with its baseline
        common_random_numbers=True,
        random_start=False,
        racing=True,
    )
