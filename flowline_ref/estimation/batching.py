"""A source of runs for Figure 3 that makes them several at a time, so that cores can share them."""

from collections.abc import Callable

from flowline_ref.simulation.replications import estimate

MOST_RUNS = 1_000_000


def in_batches(
    make_runs: Callable[[int, int], list[float]], required: float, confidence: float
) -> Callable[[int], float]:
    """`make_runs(first, count)` gives those runs. Runs made ahead of need change no result."""
    made = make_runs(0, 3)

    def run(number: int) -> float:
        if number == len(made):
            count = 2
            if number >= 10:  # before that, the projection cannot be trusted
                needed = runs_needed(number, estimate(made, confidence).precision, required)
                count = max(2, int(needed - number) // 2)
            made.extend(make_runs(number, count))
        return made[number]

    return run


def runs_needed(runs: int, reached: float, required: float) -> float:
    """The half-width falls with the square root of the number of runs."""
    needed = runs * (reached / required) ** 2
    if needed > MOST_RUNS:
        raise ValueError(
            f"that precision would take about {needed:.1g} replications, and the most is "
            f"{MOST_RUNS:,}: ask for less precision or for longer runs"
        )
    return needed
