"""Racing: stop simulating a neighbour as soon as it falls behind. It is not in the paper.

Most neighbours are worse than the current design, and on common random numbers a run or two
shows it. Dropping them there lets a small budget try many more, while every design that is
accepted has still been through all the runs.
"""

from collections.abc import Callable, Sequence
from math import fsum
from statistics import fmean

from flowline_ref.search.nlta import accepts


def race(
    make_run: Callable[[int], float], rival: Sequence[float], first: int, threshold: float
) -> tuple[float, dict[int, float]]:
    """The neighbour's value, and the runs made for it by number.

    `rival` holds the current design's runs. The race starts at run `first` and wraps round, so
    that no one run decides every race. A neighbour that is dropped is valued by how far behind it
    was, which is always too far to be accepted.
    """
    made: dict[int, float] = {}
    for offset in range(len(rival)):
        number = (first + offset) % len(rival)
        made[number] = make_run(number)
        ratio = fsum(made.values()) / fsum(rival[run] for run in made)
        if not accepts(ratio, 1.0, threshold):
            break
    return ratio * fmean(rival), made
