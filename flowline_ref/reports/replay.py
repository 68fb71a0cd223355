"""The records of a trace, as the frames of a player."""

from collections.abc import Iterator, Sequence

from flowline_ref.files.safe_text import printable
from flowline_ref.model.line import Line
from flowline_ref.model.scenario import Scenario
from flowline_ref.observation.trace import Record
from flowline_ref.reports import svg
from flowline_ref.reports.line_charts import COLOURS
from flowline_ref.reports.player import Frame, Look, Player, StationLabel

_LOOKS = {
    state: Look(
        "in repair" if state == "repair" else state,
        colour,
        "white" if colour in (svg.BLUE, svg.INK) else "black",
    )
    for state, colour in COLOURS.items()
}
_EQUATIONS = {
    7: "time to fill = (capacity - level) / (rate in - rate out)",
    8: "time to empty = level / (rate out - rate in)",
    9: "time to failure = units of life left / rate",
    10: "time to repair = -ln(random number) / repair rate",
}
_TO_THE_HORIZON = "time left = (units wanted - units made) / (rate into the store - rate out)"


def player(scenario: Scenario, records: Sequence[Record], time_unit: str | None) -> Player:
    line, design = scenario.line, scenario.design
    remarks = [f"rank {rank}" for rank in design.priority] if design.priority else [""] * len(line)
    return Player(
        stations=[
            StationLabel(printable(machine.name), machine.rate, remark)
            for machine, remark in zip(line, remarks, strict=True)
        ],
        capacities=list(design.buffers),
        repairmen=design.repairmen,
        looks=_LOOKS,
        time_unit=time_unit or "",
        levels_glide=True,
        frames=[_frame(line, record) for record in records],
    )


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


def _frame(line: Line, record: Record) -> Frame:
    names = [printable(machine.name) for machine in line]
    states = zip(names, record.activities, strict=True)
    return Frame(
        time=record.time,
        title=printable(happening(line, record)),
        notes=[*_why_now(record), *_new_rates(names, record)],
        subject=_subject(record),
        states=[[activity] for activity in record.activities],
        rates=list(record.rates),
        levels=[round(level, 4) for level in record.levels],
        repairs=[f"repairing {name}" for name, activity in states if activity == "repair"],
        queue=[names[number - 1] for number in record.queue],
    )


def _subject(record: Record) -> int | None:
    if record.number == 0:
        return None
    station = 2 * (record.number - 1)
    return station + 1 if record.kind in ("full", "empty") else station


def _why_now(record: Record) -> Iterator[tuple[str, str]]:
    if not (timing := record.timing):
        return
    if timing.equation:
        words = _EQUATIONS[timing.equation] if record.number else _TO_THE_HORIZON
        yield f"Equation ({timing.equation})", words
    yield "In numbers", timing.formula
    yield "Counted from", f"time {timing.set_at:.6g}, so it was due at {record.time:.6g}"


def _new_rates(names: Sequence[str], record: Record) -> Iterator[tuple[str, str]]:
    for place, change in enumerate(record.changes):
        rates = f"from {change.before:.6g} to {change.after:.6g}"
        reason = change.reason.replace(" (", ", by equation (")
        text = f"{names[change.machine - 1]} goes {rates}, as {reason}"
        yield "" if place else "New rates", text
