"""A line file as it would be with some of its cells edited."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf

from flowline_ref.files.changes.targets import targets_of
from flowline_ref.files.changes.values import as_written, with_value
from flowline_ref.files.line_file import LineFile
from flowline_ref.files.tables.sheet import shown
from flowline_ref.model import checks
from flowline_ref.model.design import Design, check_fit
from flowline_ref.real.workstation import as_workstation
from flowline_ref.what_if.changes import OF_A_CAUSE, Change
from flowline_ref.what_if.levers import faster_wear

SPEEDS, LIVES = ("rate", "cycle_time"), ("mtbf", "failure_rate")


def with_changes(file: LineFile, *changes: str) -> LineFile:
    """Each is as `--set` takes it. They are made in order, and the notes say what each did."""
    checks.instance("the file", file, LineFile)
    made: list[Change] = []
    edited = file
    for text in changes:
        checks.instance("a change", text, str)
        try:
            for change in _changes_in(text, edited):
                edited = _edited(edited, change)
                made.append(change)
        except ValueError as error:
            raise ValueError(f"cannot set {shown(text)}: {error}") from None
    for number in dict.fromkeys(change.number for change in made if change.number):
        own = {change.quantity for change in made if change.number == number}
        edited = _followed_up(file, edited, number, own)
    check_fit(edited.line, _design(edited))
    return edited


def _changes_in(text: str, file: LineFile) -> list[Change]:
    name, _, value = text.rpartition("=")
    if not name.strip() or not value.strip():
        raise ValueError("write MACHINE.QUANTITY=VALUE, as in Washer.mttr=-10% or 2.rate=70")
    targets = targets_of(name, file.line)
    changes = [with_value(target, value.strip(), file) for target in targets]
    if len({change.number for change in changes}) < len(changes) and not changes[0].factor:
        example = targets[0].name_in(file.line)
        raise ValueError(f"there are several causes of stops: name one, as in {shown(example)}")
    return changes


def _edited(file: LineFile, change: Change) -> LineFile:
    if change.quantity == "buffer" and file.buffers is None:
        raise ValueError("the file gives no buffer sizes: add a 'buffer' column, or --buffers")
    before = change.value_in(file.line, _design(file))
    line, design = change.applied(file.line, _design(file))
    old, new = (
        as_written(change.quantity, v, file) for v in (before, change.value_in(line, design))
    )
    file = replace(file, notes=(*file.notes, f"Set {change.name_in(line)} from {old} to {new}."))
    if change.quantity == "repairmen":
        return replace(file, repairmen=design.repairmen)
    return replace(file, line=line, buffers=file.buffers and design.buffers)


def _design(file: LineFile) -> Design:
    """With stand-ins for what the file leaves out."""
    buffers = file.buffers or [0] * (len(file.line) - 1)
    return Design(buffers, file.repairmen or file.line.machine_count, file.priority)


def _followed_up(old: LineFile, new: LineFile, number: int, changed: set[str]) -> LineFile:
    """What else an edit of one machine's cells would change, or what a reader might think so."""
    station = as_workstation(new.line[number - 1])
    speed_up = station.rate / old.line[number - 1].rate
    named = changed | {"mtbf" for quantity in changed if quantity in LIVES}
    for change in faster_wear(station, number, speed_up) if speed_up != 1 else ():
        if change.quantity in named:
            continue
        name = change.name_in(new.line)
        if _counts_parts(new, change.quantity):
            new = _edited(new, change)
            said = "The file counts it in parts, and that number stays."
        else:
            said = f"{name} stays as it is, in time, so the output between stops changes. To keep "
            said += f"that, as improve does, also set {change.text_in(new.line)}."
        new = replace(new, notes=(*new.notes, said))
    doubts = tuple(_doubts(old, new, number, changed))
    notes = (*new.notes, *(f"Warning: {doubt}" for doubt in doubts))
    return replace(new, notes=notes, warnings=new.warnings + doubts)


def _counts_parts(file: LineFile, quantity: str) -> bool:
    return {unit.kind for unit in file.units.get(quantity, ())} == {"count"}


def _doubts(old: LineFile, new: LineFile, number: int, changed: set[str]) -> Iterator[str]:
    before, after = (as_workstation(file.line[number - 1]) for file in (old, new))
    if "availability" in new.units and changed & set(OF_A_CAUSE):
        yield (
            f"the availability of {after.name} does not stay as the file gives it: from its MTBF "
            f"and MTTR, it is now {after.efficiency:.2%}."
        )
    for was, now in zip(before.causes, after.causes, strict=True):
        if was.mtbf == inf and now.mtbf < inf and was.mttr == now.mttr:
            mttr = as_written("mttr", now.mttr, new)
            yield f"{after.name} never failed so, and its MTTR is taken as {mttr}: set that too."
