"""How often each cause stops a serviced machine, on which every stop renews every life.

From new, the machine runs until the first of its lives ends. By the renewal-reward theorem, a
cause's frequency is its chance of being that first one, over the mean length of the run.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache
from math import fsum, inf, log, prod

from flowline_ref.real.cause import Cause
from flowline_ref.real.survival import survival


@lru_cache(maxsize=4096)
def renewal_frequencies(causes: tuple[Cause, ...]) -> tuple[float, ...]:
    """Stops in a unit of time at full speed. At least one life, the service's, is constant."""
    fixed = [cause.mtbf if cause.uptime.name == "constant" else inf for cause in causes]
    longest = min(fixed)

    def survivals(age: float) -> list[float]:
        return [
            1.0 if cause.uptime.name == "constant" else survival(cause.uptime, age / cause.mtbf)
            for cause in causes
        ]

    def lasts(age: float) -> float:
        return prod(survivals(age))

    chances, length = [0.0] * len(causes), 0.0
    for start, end in _pieces(lasts, longest, min(cause.mtbf for cause in causes)):
        before, after = survivals(start), survivals(end)
        length += (end - start) * (prod(before) + 4 * lasts((start + end) / 2) + prod(after)) / 6
        ended = prod(before) - prod(after)
        if ended > 0:  # shared among the causes by their hazards
            hazards = [log(a / max(b, 1e-300)) for a, b in zip(before, after, strict=True)]
            for index, hazard in enumerate(hazards):
                chances[index] += ended * hazard / fsum(hazards)
    chances[fixed.index(longest)] += lasts(longest)
    return tuple(chance / length for chance in chances)


def _pieces(
    lasts: Callable[[float], float], longest: float, scale: float
) -> Iterator[tuple[float, float]]:
    """Ages from 0 to `longest`, in spans over which the chance of lasting falls only a little."""
    start, at_start, ends = 0.0, 1.0, [longest]
    while ends:
        width, at_end = (ends[-1] - start) / scale, lasts(ends[-1])
        fall = at_start - at_end
        if width > 1e-12 and (fall > 0.005 or fall * width > 1e-5):
            ends.append((start + ends[-1]) / 2)
        else:
            yield start, ends[-1]
            start, at_start = ends.pop(), at_end
