"""The fewest slots that reach a throughput."""

from collections.abc import Callable
from dataclasses import replace
from math import floor

from flowline_ref.advice.designer import SIZING, Designer
from flowline_ref.advice.scale import default_horizon
from flowline_ref.model import checks
from flowline_ref.model.design import Design
from flowline_ref.model.line import Line
from flowline_ref.model.scenario import Horizon
from flowline_ref.simulation.replications import estimate
from flowline_ref.theory.ceilings import ceiling, isolated_throughput, repair_ceiling, repair_work
from flowline_ref.theory.decomposition import allocate, apportion
from flowline_ref.theory.exact import exact_throughput, zero_buffer_throughput


class OutOfReach(ValueError):
    """No allocation that was allowed reaches the target."""


def check_ceilings(line: Line, crew: int, target: float) -> None:
    limit = ceiling(line, crew)
    if target < limit or target <= zero_buffer_throughput(line) * (1 + 1e-12):
        return
    remedies = []
    if target >= repair_ceiling(line, crew):
        needed = floor(target * repair_work(line)) + 1
        more = f"at least {needed} repairmen" if needed <= len(line) else "fewer or shorter repairs"
        remedies.append(f"{more} (a crew of {crew} can sustain {repair_ceiling(line, crew):.4g})")
    if weak := [machine for machine in line if isolated_throughput(machine) <= target]:
        weak.sort(key=isolated_throughput)
        names = [f"{each.name} ({isolated_throughput(each):.4g} on its own)" for each in weak[:3]]
        names += [f"{len(weak) - 3} more"] * (len(weak) > 3)
        remedies.append(f"more speed or availability at {', '.join(names)}")
    raise OutOfReach(
        f"the target {target:g} is at or above the ceiling of {limit:.4g}, which no buffers can "
        f"pass; lifting it takes {', and '.join(remedies)}"
    )


def fewest_slots(designer: Designer, crew: int, target: float, most: int | None) -> Design:
    line = designer.line
    check_ceilings(line, crew, target)
    if most is None:  # beyond this, even the longest default run could not fill a buffer
        longest = default_horizon(line, int(checks.LARGEST))
        most = int(min(longest.length * (len(line) - 1), checks.LARGEST))

    def shortfall(design: Design, horizon: Horizon, runs: int, margin: bool) -> float:
        value = exact_throughput(line, design)
        if value is None:
            result = estimate(designer.runs([design], horizon, SIZING, runs)[0])
            value = result.mean - margin * result.half_width
        return target - value * (1 + 1e-12)

    def roughly_enough(slots: int) -> bool:
        design = designer.first_guess(allocate(line, slots), crew)
        return shortfall(design, default_horizon(line, slots), 3, margin=False) <= 0

    # What a typical repair costs in units: the scale on which buffers begin to help.
    typical = target * repair_work(line) / (line.failures_per_unit or 1)
    guess = max(round(typical * (len(line) - 1)), 1)
    rough = _smallest(roughly_enough, guess, most, growth=4, slack=0.1)
    rough = most if rough is None else rough
    [shape] = designer.best_designs(rough, [crew])
    horizon, runs = default_horizon(line, rough), designer.scaled(40, fewest=5)
    missing: dict[int, float] = {}

    def sized(slots: int) -> Design:
        return replace(shape, buffers=apportion(shape.buffers, slots))

    def enough(slots: int) -> bool:
        missing[slots] = shortfall(sized(slots), horizon, runs, margin=True)
        return missing[slots] <= 0

    slots = _smallest(enough, rough, most, growth=1.15, slack=0.002 * (len(line) > 2))
    if slots is None:
        raise OutOfReach(
            f"the target {target:g} is below the ceiling but was not reached with {most:,} slots "
            f"and a crew of {crew}, which assure about {target - missing[most]:.4g}"
        )
    return sized(slots)


def _smallest(
    enough: Callable[[int], bool], guess: int, most: int, growth: float, slack: float
) -> int | None:
    """Widen from the guess until the answer is bracketed; then bisect to a relative `slack`."""
    too_few, sufficient, slots = -1, None, min(guess, most)
    while sufficient is None or sufficient - too_few > max(slack * sufficient, 1):
        if enough(slots):
            sufficient = slots
        elif slots == most:
            return None
        else:
            too_few = slots
        if sufficient is None:
            slots = min(int(slots * growth) + 1, most)
        elif too_few < 0:
            slots = int(slots / growth)
        else:
            slots = (too_few + sufficient) // 2
        growth = min(growth**2, 4)
    return sufficient
