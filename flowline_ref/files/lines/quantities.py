"""The cells of a table as numbers in one unit of time."""

import re

from flowline_ref.files.lines.headers import Header
from flowline_ref.files.lines.numbers import Notation, is_blank, is_infinite, reads_two_ways
from flowline_ref.files.lines.table import BUFFERS, Column, Table
from flowline_ref.files.lines.time_units import TIMED, Reading, fill_in_units, own_unit
from flowline_ref.files.lines.units import SECONDS_IN, Unit
from flowline_ref.files.tables.sheet import Value, shown

# The kinds of unit that each quantity may have.
_KINDS = {
    "rate": ("frequency",),
    "cycle time": ("duration",),
    "failure rate": ("frequency",),
    "MTBF": ("duration", "count", "percent"),
    "parts to failure": ("count",),
    "repair rate": ("frequency",),
    "MTTR": ("duration",),
    "availability": ("percent",),
    "uptime cv": ("percent",),
    "repair cv": ("percent",),
} | dict.fromkeys([*BUFFERS, "priority", "repairmen", "position", "format version"], ("count",))
_CLOCKS = dict.fromkeys(("mm ss", "m ss", "min sec", "min s"), "0:{}")
_CLOCKS |= dict.fromkeys(("hh mm", "h mm", "h min"), "{}:00")


class Quantities:
    """`unit` is the unit of time of all that `value` returns; None if nothing names one."""

    def __init__(self, table: Table, time_unit: str | None, decimal: str | None) -> None:
        self.table = table
        self.notes: list[str] = []
        self._columns = table.having(*_KINDS)
        cells = [row.get(each.index, "") for row in table.rows.values() for each in self._columns]
        found = Notation.found_in(cells, table.sheet.separator)
        self.notation = Notation(decimal) if decimal else found
        self.readings = {column: self._read_column(column) for column in self._columns}
        for cell in list(filter(reads_two_ways, cells))[:1]:
            number = float(self.notation.read(cell)[0])
            self.notes.append(f"Read {shown(cell)} as {number:g}; --decimal can change that.")
        self._check_things()
        self.notes += fill_in_units(table, self.readings, time_unit)
        self.unit = time_unit or own_unit(table, self.readings)

    def value(self, column: Column, row: int) -> Reading | None:
        """None for a blank cell. Durations and frequencies are converted, percentages divided."""
        if row not in self.readings[column]:
            return None
        value, unit = self.readings[column][row]
        if value is not None and unit and unit.time:
            ratio = unit.seconds / SECONDS_IN[self.unit or unit.time]
            value = value * ratio if unit.kind == "duration" else value / ratio
        return value / 100 if value and unit and unit.kind == "percent" else value, unit

    def units_of(self, column: Column) -> list[str]:
        readings = self.readings.get(column, {}).values()
        return list(dict.fromkeys(str(unit) for _, unit in readings if unit))

    def _read_column(self, column: Column) -> dict[int, Reading]:
        readings = {}
        for row, cells in self.table.rows.items():
            if not is_blank(cell := cells.get(column.index, "")):
                try:
                    readings[row] = self._read_cell(cell, column.header)
                except ValueError as error:
                    raise self.table.error(row, column, f"{error}{_advice(column)}") from None
        return _as_shares(self.table, column, readings)

    def _read_cell(self, cell: Value, header: Header) -> Reading:
        quantity = header.quantity
        if quantity in ("MTBF", "parts to failure") and is_infinite(cell):
            return None, None
        clock = _CLOCKS.get(header.unknown_unit, "")
        if clock and re.fullmatch(r"\d+:\d+", str(cell)):
            cell = clock.format(cell)
        value, own_unit = self.notation.read(cell)
        if value < 0:
            raise ValueError("is negative")
        unit = own_unit or header.unit
        if clock == "0:{}" and unit and unit.time != "s":
            raise ValueError("is stored as hours:minutes, against its header: give it in seconds")
        unknown = "" if own_unit or quantity not in TIMED | BUFFERS else header.unknown_unit
        if unit and unit.kind == "count" and unit.thing and quantity not in BUFFERS:
            # Any word passes for something counted, so here it is an unknown unit or a comment.
            unknown, unit = unit.thing * (quantity in TIMED or bool(own_unit)), None
        if unknown:
            raise ValueError(f"has the unit {shown(unknown)}, which is not known")
        if unit and unit.kind not in _KINDS[quantity]:
            raise ValueError(f"has what is no unit of {quantity}")
        return value, unit

    def _check_things(self) -> None:
        """Speeds and buffers must count the same thing."""
        seen = ""
        for column in self.table.having("rate", *BUFFERS):
            for row, (_, unit) in self.readings[column].items():
                if unit and unit.thing and unit.thing != (seen := seen or unit.thing):
                    cause = f"counts other things than {seen}s: use one measure throughout"
                    raise self.table.error(row, column, cause)


def _advice(column: Column) -> str:
    if column.header.quantity in BUFFERS:
        return "; give the number of units that it holds, a large one if it has no limit"
    if column.header.quantity in TIMED:
        return ""
    return "; correct it, or rename the column to have it ignored"


def _as_shares(table: Table, column: Column, readings: dict[int, Reading]) -> dict[int, Reading]:
    """Tell 96 from 0.96 in a column of availabilities, and a share from a time under "uptime"."""
    header = column.header
    bare = {
        row: value
        for row, (value, unit) in readings.items()
        if value
        and not (unit and (unit != header.unit or "%" in str(table.rows[row][column.index])))
    }
    if not bare:
        return readings
    smallest, largest = min(bare, key=bare.__getitem__), max(bare.values())
    if header.quantity == "MTBF" and header.is_weak and not header.unit and largest <= 100:
        cause = "could be a time or a share: name the column MTBF or availability"
        raise table.error(smallest, column, cause)
    if header.quantity != "availability" or (largest <= 1 and not header.unit):
        return readings
    if bare[smallest] <= 1:
        cause = "could be a fraction or a percentage: write it with a % sign"
        raise table.error(smallest, column, cause)
    return readings | {row: (value, Unit("percent")) for row, value in bare.items()}
