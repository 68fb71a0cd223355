"""Reading a line from a file as people save it (docs/line-files.md)."""

import os
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from flowline_ref.files.lines.headers import header_of
from flowline_ref.files.lines.layout import find_table, score
from flowline_ref.files.lines.machine_rows import as_float, check_columns, machine_in
from flowline_ref.files.lines.numbers import looks_numeric
from flowline_ref.files.lines.quantities import Quantities
from flowline_ref.files.lines.table import BUFFERS, Column
from flowline_ref.files.tables.load import load_sheets
from flowline_ref.files.tables.sheet import Sheet, shown
from flowline_ref.model import checks
from flowline_ref.model.design import Design
from flowline_ref.model.line import Line

VERSION = 1
TIME_UNITS = ("s", "min", "h")
DECIMAL_MARKS = {"point": ".", "comma": ","}


@dataclass(frozen=True)
class LineFile:
    """A line, whatever the file says of its design, and `notes` on how it was understood.

    `warnings` are doubts that could change the answer. Each is a note too, after "Warning: ".
    """

    line: Line
    buffers: tuple[int, ...] | None
    repairmen: int | None
    priority: tuple[int, ...] | None
    time_unit: str | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...] = ()

    @property
    def design(self) -> Design:
        """The crew defaults to one repairman a machine."""
        if self.buffers is None:
            raise ValueError("the line file gives no buffer sizes: add a 'buffer' column")
        return Design(self.buffers, self.repairmen or len(self.line), self.priority)


def read_line(
    path: str | os.PathLike[str],
    *,
    time_unit: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
) -> LineFile:
    """Read CSV, TSV, xlsx or JSON.

    `time_unit` is that of the rates returned, and of a file that names none. `sheet` and
    `decimal` ("point" or "comma") are needed only when a ValueError asks for them.
    """
    if time_unit not in (None, *TIME_UNITS):
        raise ValueError(f"the time unit must be s, min or h, not {time_unit!r}")
    if decimal not in (None, *DECIMAL_MARKS):
        raise ValueError(f"the decimal mark must be point or comma, not {decimal!r}")
    try:
        sheets = load_sheets(Path(path), score, lambda text: header_of(text) is not None)
        table = find_table(_choose(sheets, sheet))
        check_columns(table)
        return _interpret(Quantities(table, time_unit, DECIMAL_MARKS.get(decimal or "")))
    except ValueError as error:
        raise ValueError(f"{os.fspath(path)}: {error}") from None


def _choose(sheets: list[Sheet], name: str | None) -> Sheet:
    if name is not None:
        if named := [sheet for sheet in sheets if sheet.name.lower() == name.lower()]:
            return named[0]
        known = ", ".join(shown(sheet.name) for sheet in sheets[:20] if sheet.name) or "none"
        raise ValueError(f"it has no sheet {shown(name)}; its sheets: {known}")
    if not sheets:
        raise ValueError("it has no worksheet")
    whole = [sheet for sheet in sheets if len(sheets) > 1 and _holds_a_line(sheet)]
    whole = [sheet for sheet in whole if not sheet.hidden] or whole
    if len(whole) > 1:
        names = ", ".join(shown(sheet.name) for sheet in whole[:20])
        raise ValueError(f"the sheets {names} each hold a line: choose one with --sheet")
    return whole[0] if whole else max(sheets, key=score)


def _holds_a_line(sheet: Sheet) -> bool:
    """A faulty table counts, or it would be passed over in silence; a legend of terms does not."""
    if score(sheet) < 3:
        return False
    try:
        table = find_table(sheet)
    except ValueError:
        return True
    cells = [row.get(column.index, "") for row in table.rows.values() for column in table.columns]
    return sum(map(looks_numeric, cells)) >= 3


def _interpret(quantities: Quantities) -> LineFile:
    table = quantities.table
    for column in table.having("format version"):
        for row, version in _whole_numbers(quantities, column).items():
            if version > VERSION:
                raise table.error(row, column, f"is newer than this release's version {VERSION}")
    for column in table.having("position"):
        for (_, earlier), (row, later) in pairwise(_whole_numbers(quantities, column).items()):
            if later < earlier:
                raise table.error(row, column, "is out of order: sort the machines along the line")
    line = Line(machine_in(quantities, row) for row in table.rows)
    design = _buffers(quantities), _repairmen(quantities), _priority(quantities)
    return LineFile(line, *design, quantities.unit, _notes(quantities, line), tuple(table.warnings))


def _whole_numbers(quantities: Quantities, column: Column) -> dict[int, int]:
    numbers = {}
    for row, (value, _) in quantities.readings[column].items():
        size = as_float(value) if value else 0.0
        if size > checks.LARGEST or abs(size - round(size)) > 1e-9:
            raise quantities.table.error(row, column, "must be a whole number, 1e12 at most")
        numbers[row] = round(size)
    return numbers


def _buffers(quantities: Quantities) -> tuple[int, ...] | None:
    table = quantities.table
    found = {_buffers_in(quantities, column): column for column in table.having(*BUFFERS)}
    if len(found) > 1:
        titles = " and ".join(shown(column.title) for column in found.values())
        raise ValueError(f"the {table.across}s {titles} give different buffers: keep one")
    return next(iter(found), () if len(table.rows) == 1 else None)


def _buffers_in(quantities: Quantities, column: Column) -> tuple[int, ...]:
    table, sizes = quantities.table, _whole_numbers(quantities, column)
    rows, side = list(table.rows), column.header.quantity
    if side == "buffer" and len(rows) > 1 and sizes.get(rows[-1]) and not sizes.get(rows[0]):
        if rows[0] in sizes:
            cause = "may lie outside the line or not: say 'buffer before' or 'buffer after'"
            raise table.error(rows[-1], column, cause)
        side = "buffer before"
        quantities.notes.append(
            "The first machine has no buffer, so each is taken to come before its machine."
        )
    outer = rows.pop(0 if side == "buffer before" else -1)
    if sizes.get(outer):
        quantities.notes.append(
            f"Ignored the buffer in {table.sheet.place(outer)}: it lies outside the line."
        )
    for row in rows:
        if row not in sizes:
            raise table.error(row, column, "gives no size; write 0 where there is no buffer")
    return tuple(sizes[row] for row in rows)


def _repairmen(quantities: Quantities) -> int | None:
    table, crew = quantities.table, None
    for column in table.having("repairmen"):
        for row, size in _whole_numbers(quantities, column).items():
            if not 1 <= size <= len(table.rows) or crew not in (None, size):
                cause = f"must be the whole line's one crew size, from 1 to {len(table.rows)}"
                raise table.error(row, column, cause)
            crew = size
    return crew


def _priority(quantities: Quantities) -> tuple[int, ...] | None:
    table, priority = quantities.table, None
    for column in table.having("priority"):
        ranks, free = _whole_numbers(quantities, column), set(range(1, len(table.rows) + 1))
        for row in table.rows:
            if ranks.get(row) not in free:
                cause = f"does not make the ranks a permutation of 1..{len(table.rows)}"
                raise table.error(row, column, cause)
            free.remove(ranks[row])
        if priority not in (None, tuple(ranks.values())):
            raise ValueError(f"{shown(column.title)} contradicts another priority: keep one")
        priority = tuple(ranks.values())
    return priority


def _notes(quantities: Quantities, line: Line) -> tuple[str, ...]:
    table = quantities.table
    sheet, unit = table.sheet, quantities.unit
    uses = []
    for column in table.columns:
        units = "/".join(quantities.units_of(column))
        uses.append(
            f"{shown(column.title)} as {column.header.quantity}" + f" ({units})" * bool(units)
        )
    direction = "across" if sheet.transposed else "down"
    notes = [
        f"Read {sheet.kind}: {len(line)} machine{'s' * (len(line) > 1)} {direction}, "
        f"from {line.machines[0].name} to {line.machines[-1].name}.",
        f"Took {', '.join(uses)}.",
        *quantities.notes,
        *(f"Warning: {warning}" for warning in table.warnings),
    ]
    for column in table.having("MTBF", "MTTR"):
        if column.header.is_weak and quantities.units_of(column) != ["%"]:
            notes.append(f"{shown(column.title)} is taken as a mean for each failure, not a total.")
    if quantities.notation.decimal == ",":
        notes.append("Numbers have decimal commas.")
    for what, items in ((f"Ignored {table.across}s", table.ignored), ("Skipped", table.skipped)):
        if items:
            more = f" and {len(items) - 30} more" * (len(items) > 30)
            notes.append(f"{what}: {', '.join(items[:30])}{more}.")
    if sheet.has_hidden_cells:
        notes.append("The sheet has hidden rows or columns; they were read like the rest.")
    notes.append(
        f"Results are per {unit} (see --time-unit)." if unit else "The file names no unit of time."
    )
    if odd := [each for each in line if each.mean_lifetime < 1 or each.efficiency < 0.1]:
        notes.append(
            f"Check the units: {odd[0].name} fails every {odd[0].mean_lifetime:.3g} units and is "
            f"up {odd[0].efficiency:.1%} of the time."
        )
    return tuple(notes)
