"""The records of a trace as text, JSON data, CSV rows and a page."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from flowline_ref.model.line import Line
from flowline_ref.model.scenario import Scenario
from flowline_ref.observation.trace import Record
from flowline_ref.reports import line_charts
from flowline_ref.reports.page import page, section, verbatim
from flowline_ref.reports.text import design_text, listed, paragraph, short_name

_LISTED_ON_A_PAGE = 200


def trace_heading(scenario: Scenario) -> str:
    rates = ", ".join(f"{machine.name} {machine.rate:.6g}" for machine in scenario.line)
    key = (
        "(7) room / net inflow; (8) level / net outflow; (9) life / rate, where life is what is "
        "left of the units drawn at its last repair; (10) -ln(random number) / repair rate"
    )
    parts = (
        paragraph(rates, "Full rates  "),
        design_text(scenario.design),
        paragraph(key, "Equations   "),
    )
    return "\n".join([*parts, "", "Time        Event"])


def happening(line: Line, record: Record) -> str:
    if record.kind in ("full", "empty"):
        return f"buffer {record.number} is {record.kind}"
    if record.number == 0:
        words = {"start": "the run starts", "warm_up": "the warm-up ends", "end": "the run ends"}
        return words[record.kind]
    name = line.machines[record.number - 1].name
    if record.kind == "repair":
        return f"{name} is repaired"
    is_waiting = record.number in record.queue
    return f"{name} fails, and " + ("waits for a repairman" if is_waiting else "its repair begins")


def record_text(line: Line, record: Record) -> str:
    lines = [paragraph(happening(line, record), f"{record.time:<11.6g} ")]
    if timing := record.timing:
        equation = f"({timing.equation}) " if timing.equation else ""
        said = f"{equation}{timing.formula}, counted from {timing.set_at:.6g}"
        lines.append(paragraph(said, "    when    "))
    for change in record.changes:
        said = f"{short_name(line, change.machine)} {change.before:.6g} -> {change.after:.6g}"
        lines.append(paragraph(f"{said}, as {change.reason}", "    rate    "))
    if record.levels:
        lines.append(paragraph(listed(f"{level:.5g}" for level in record.levels), "    levels  "))
    if record.queue:
        queue = ", ".join(short_name(line, number) for number in record.queue)
        lines.append(paragraph(queue, "    queue   "))
    return "\n".join(lines)


def record_data(line: Line, record: Record) -> dict[str, Any]:
    return asdict(record) | {"what": happening(line, record)}


def record_row(line: Line, record: Record) -> dict[str, Any]:
    changes = (f"{c.machine}: {c.before:g} to {c.after:g}, {c.reason}" for c in record.changes)
    row = {"time": record.time, "kind": record.kind, "number": record.number}
    row |= {"what": happening(line, record)}
    row |= (
        asdict(record.timing) if record.timing else dict.fromkeys(("equation", "formula", "set_at"))
    )
    row |= {"changes": "; ".join(changes), "queue": " ".join(map(str, record.queue))}
    columns = {"rate": record.rates, "level": record.levels, "state": record.activities}
    for name, values in columns.items():
        row |= {f"{name}_{number}": value for number, value in enumerate(values, 1)}
    return row


def trace_page(scenario: Scenario, records: Sequence[Record], time_unit: str | None) -> str:
    line, first = scenario.line, records[:_LISTED_ON_A_PAGE]
    return page(
        "One run, event by event",
        section(
            "Machine states and buffer levels",
            line_charts.timeline(line, scenario.design, records, time_unit),
            f"The first {len(records) - 1:,} events. Buffer i follows machine i.",
        ),
        verbatim(
            f"The first {len(first) - 1} events", "\n".join(record_text(line, r) for r in first)
        ),
    )
