"""Pieces of plain text that fit 80 columns."""

import textwrap
from collections.abc import Iterable, Sequence
from math import floor, isfinite, log10

from flowline_ref.files.safe_text import printable
from flowline_ref.model.design import Design
from flowline_ref.model.line import Line
from flowline_ref.model.scenario import Horizon
from flowline_ref.simulation.replications import Estimate

WIDTH = 80


def paragraph(text: str, lead: str = "") -> str:
    """Wrapped, and hanging from `lead`."""
    wrapper = textwrap.TextWrapper(WIDTH, lead, " " * len(lead), break_on_hyphens=False)
    return wrapper.fill(printable(text))


def table(rows: Sequence[Sequence[str]], align: str) -> str:
    """`align` has < or > for each column. A last column that is too long wraps."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        cells = [
            f"{cell:{side}{size}}" for cell, side, size in zip(row, align, widths, strict=True)
        ]
        line = printable("  ".join(cells).rstrip())
        lead = printable("  ".join(cells[:-1])) + "  "
        lines.append(line if len(line) <= WIDTH else paragraph(row[-1], lead))
    return "\n".join(lines)


def blocks(*parts: str) -> str:
    return "\n\n".join(part for part in parts if part)


def figure(value: float, digits: int = 4, like: float | None = None) -> str:
    """To so many significant digits (or as many decimals as `like` has), with no exponent."""
    if not isfinite(value):
        return "infinite"
    size = abs(value if like is None else like)
    decimals = max(digits - 1 - floor(log10(size)), 0) if size else 0
    return f"{value:,.{decimals}f}"


def amount(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.4g}"


def interval(estimate: Estimate, like: float | None = None) -> str:
    like = estimate.mean if like is None else like
    mean = figure(estimate.mean, like=like)
    has_width = isfinite(estimate.half_width)
    return f"{mean} ± {figure(estimate.half_width, like=like)}" if has_width else mean


def listed(values: Iterable[object]) -> str:
    return " ".join(map(str, values)) or "none"


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def crew(count: int) -> str:
    return counted(count, "repairman", "repairmen")


def per(time_unit: str | None) -> str:
    return f"units per {time_unit or 'unit of time'}"


def short_name(line: Line, number: int, width: int = 14) -> str:
    name = line.machines[number - 1].name
    return name if len(name) <= width else name[: width - 1] + "~"


def design_text(design: Design) -> str:
    ranks = "first come, first served"
    if design.priority:
        ranks = f"{listed(design.priority)} (each machine's rank; 1 is repaired first)"
    return "\n".join(
        [
            paragraph(
                f"{listed(design.buffers)} ({counted(sum(design.buffers), 'slot')})", "Buffers     "
            ),
            paragraph(crew(design.repairmen), "Crew        "),
            paragraph(ranks, "Priority    "),
        ]
    )


def sample_text(estimate: Estimate, horizon: Horizon, time_unit: str | None) -> str:
    measure = "units" if horizon.time is None else time_unit or "units of time"
    runs = f"{counted(estimate.replications, 'run')} of {amount(horizon.length)} {measure}"
    level = f"{estimate.confidence:.0%} interval" if estimate.replications > 1 else "no interval"
    return f"{level}, {runs}" + f" after a warm-up of {amount(horizon.warm_up)}" * bool(
        horizon.warm_up
    )


def duration(seconds: float) -> str:
    for name, size in (("year", 31_557_600), ("day", 86_400), ("hour", 3600), ("minute", 60)):
        if seconds >= 2 * size:
            return counted(round(seconds / size), name)
    return counted(round(seconds), "second")


def design_row(design: Design, throughput: Estimate) -> dict[str, object]:
    """The CSV columns that every result has. Lists are separated by spaces."""
    return {
        "repairmen": design.repairmen,
        "throughput": throughput.mean,
        "half_width": throughput.half_width,
        "confidence": throughput.confidence,
        "replications": throughput.replications,
        "buffers": " ".join(map(str, design.buffers)),
        "priority": " ".join(map(str, design.priority or ())),
    }
