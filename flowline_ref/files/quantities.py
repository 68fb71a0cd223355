"""The cells of a table as numbers in one unit of time."""

import re
from fractions import Fraction

from flowline_ref.files.layout import BUFFERS, GROUPS, Column, Table
from flowline_ref.files.numbers import Notation, is_blank, is_infinite, reads_two_ways
from flowline_ref.files.tables.sheet import shown
from flowline_ref.files.units import SECONDS_IN, Unit, unit_of, words_of

# The kinds of unit that each quantity may have. A bare number is of the first, if that has a time.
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
_TIMED = set[str]().union(*GROUPS) - {"parts to failure"}
_STATED_UNIT = re.compile(r"\b(?:times?(?: are)? in|time units?(?: is)?|all in)\W+(\w+)", re.I)

Reading = tuple[Fraction | None, Unit | None]  # None for an infinite value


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
        self._fill_in_units(time_unit)
        self.unit = time_unit or self._own_unit()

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
        table, header, readings = self.table, column.header, dict[int, Reading]()
        kinds, is_timed = _KINDS[header.quantity], header.quantity in _TIMED
        for row, cells in table.rows.items():
            cell = cells.get(column.index, "")
            if is_blank(cell):
                continue
            if header.quantity in ("MTBF", "parts to failure") and is_infinite(cell):
                readings[row] = None, None
                continue
            try:
                value, own_unit = self.notation.read(cell)
            except ValueError as error:
                raise table.error(row, column, str(error)) from None
            unit = own_unit or header.unit
            if value < 0:
                raise table.error(row, column, "is negative")
            unknown = header.unknown_unit if is_timed or header.quantity in BUFFERS else ""
            if unit and unit.kind == "count" and unit.thing and header.quantity not in BUFFERS:
                unknown, own_unit, unit = unit.thing * (is_timed or bool(own_unit)), None, None
            if unknown and not own_unit:
                cause = f"has the unit {shown(unknown)}, which is not known: use s, min, h or d"
                raise table.error(row, column, cause)
            if unit and unit.kind not in kinds:
                raise table.error(
                    row, column, f"is in {unit}, which is no unit of {header.quantity}"
                )
            readings[row] = value, unit
        self._check_things(column, readings)
        return _as_shares(table, column, readings)

    def _check_things(self, column: Column, readings: dict[int, Reading]) -> None:
        things = {unit.thing: row for row, (_, unit) in readings.items() if unit and unit.thing}
        if len(things) > 1:
            cause = f"counts other things than the rest ({', '.join(things)}): use one throughout"
            raise self.table.error(max(things.values()), column, cause)

    def _fill_in_units(self, time_unit: str | None) -> None:
        """Give each bare time a unit, where the file leaves only one that it could have."""
        timed = self.table.having(*_TIMED)
        named = {each: _times_in(self.readings[each]) for each in timed}
        times = set[str]().union(*named.values())
        for column in timed:
            kind = _KINDS[column.header.quantity][0]
            bare = [
                row for row, (value, unit) in self.readings[column].items() if value and not unit
            ]
            stated = {row: self._stated_unit(row) for row in bare}
            if times and not all(stated.values()):
                row = next(row for row in bare if not stated[row])
                support = sum(map(bool, named.values())) + (time_unit is not None)
                if named[column] or len(times | {time_unit} - {None}) > 1 or support < 2:
                    raise self.table.error(
                        row,
                        column,
                        f"has no unit, while other times are in {' and '.join(sorted(times))}; "
                        f"name it in the header, as in '{column.title[:30]} "
                        f"({'per ' * (kind == 'frequency')}min)'",
                    )
                self.notes.append(f"{shown(column.title)} names no unit, so it takes the others'.")
            for row in bare:
                if time := stated[row] or min(times, default=time_unit):
                    self.readings[column][row] = self.readings[column][row][0], Unit(kind, time)

    def _stated_unit(self, row: int) -> str | None:
        """From a column of time units, or from a remark such as "all times in minutes"."""
        table = self.table
        for column in table.having("time unit"):
            filled = [each for each, cells in table.rows.items() if column.index in cells]
            source = filled[0] if len(filled) == 1 else row
            unit = unit_of(words_of(str(table.rows[source].get(column.index, ""))[:40]))
            if not unit or unit.kind != "duration":
                raise table.error(source, column, "is no unit of time: use s, min, h or d")
            return unit.time
        for remark in table.remarks[:50]:
            if (said := _STATED_UNIT.search(remark[:500])) and (unit := unit_of([said[1].lower()])):
                return unit.time or None
        return None

    def _own_unit(self) -> str | None:
        """The file's one unit; or else that of its rates; or else the hour."""
        for quantities in (_TIMED, {"rate"}):
            columns = self.table.having(*quantities)
            times = set[str]().union(*(_times_in(self.readings[column]) for column in columns))
            if not times and quantities is _TIMED:
                return None
            if len(times) == 1 and times <= {"s", "min", "h"}:
                return times.pop()
        return "h"


def _times_in(readings: dict[int, Reading]) -> set[str]:
    return {unit.time for _, unit in readings.values() if unit and unit.time}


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
