"""Horizons that suit a line's own scale, which is set by its failures and not by its units."""

from math import fsum

from flowline_ref.model import checks
from flowline_ref.model.line import Line, Machine
from flowline_ref.model.scenario import Horizon
from flowline_ref.real.equivalent import failing_machines
from flowline_ref.real.line import model_of

FAILURES_A_MACHINE = 720  # what the paper's long runs give Table 2's line


def weighty_machines(line: Line) -> list[Machine]:
    """Those, or on a real line the sources of stops, that cause at least 5% of the downtime."""
    machines = failing_machines(line)
    works = [1 / (each.mean_lifetime * each.repair_rate) for each in machines]
    least = 0.05 * fsum(works)
    return [each for each, work in zip(machines, works, strict=True) if work >= least]


def default_horizon(line: Line, slots: int) -> Horizon:
    if model_of(line) == "parts":  # whose machines hold parts too
        slots += line.machine_count
    if line.failures_per_unit == 0:
        units = max(20_000.0, 100 * slots)
    else:
        units = max(
            min(FAILURES_A_MACHINE * len(line), 20_000) / line.failures_per_unit,
            *(20 * machine.mean_lifetime for machine in weighty_machines(line)),
            100 * slots,
        )
        units = min(units, 50_000 / line.failures_per_unit)
    units = rounded(units)
    return Horizon(units=units, warm_up=min(10 * slots, rounded(units / 2)))


def rounded(units: float) -> float:
    """To two digits, within the model's range."""
    return min(max(float(f"{units:.2g}"), checks.SMALLEST), checks.LARGEST)
