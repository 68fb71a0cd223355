"""What a table says of each buffer for the search: its least and greatest size, and its cost."""

from dataclasses import dataclass
from typing import TypeVar

from flowline_ref.files.lines.design import whole_by_station
from flowline_ref.files.lines.numbers import as_float
from flowline_ref.files.lines.quantities import Quantities
from flowline_ref.files.lines.sharing import shared
from flowline_ref.files.lines.table import Column, Table
from flowline_ref.files.lines.vocabulary import LIMITS
from flowline_ref.files.tables.sheet import shown
from flowline_ref.model.checks import LARGEST

Number = TypeVar("Number", int, float)


@dataclass(frozen=True)
class Limits:
    buffer_min: tuple[int | None, ...] | None
    buffer_max: tuple[int | None, ...] | None
    slot_cost: tuple[float | None, ...] | None


def limits_in(quantities: Quantities, is_before: bool | None) -> Limits:
    """They stand on the same side of their machines as the sizes, if there are sizes."""
    table = quantities.table
    low, high, cost = (_only(table, name) for name in LIMITS)
    least = whole_by_station(quantities, low) if low else {}
    most = whole_by_station(quantities, high) if high else {}
    costs = _costs(quantities) if cost else {}
    for station in sorted(least.keys() & most.keys()):
        if least[station] > most[station]:
            raise table.error(station, high, f"is below the least size, {least[station]}")
    if is_before is None:
        is_before = _come_before(table, [dict(least), dict(most), costs])
    return Limits(
        _inner(table, least, is_before) if low else None,
        _inner(table, most, is_before) if high else None,
        _inner(table, costs, is_before) if cost else None,
    )


def _only(table: Table, quantity: str) -> Column | None:
    columns = table.having(quantity)
    if len(columns) > 1:
        titles = " and ".join(shown(column.title) for column in columns)
        raise ValueError(f"the {table.across}s {titles} both give the {quantity}: keep one")
    return columns[0] if columns else None


def _costs(quantities: Quantities) -> dict[int, float]:
    table, costs = quantities.table, {}
    for station in table.stations:
        for row, column, value in shared(quantities, table.rows_of(station), "slot cost"):
            if value > LARGEST:
                raise table.error(row, column, "must be 1e12 at most")
            costs[station] = as_float(value)
    return costs


def _come_before(table: Table, columns: list[dict[int, float]]) -> bool:
    first, last = min(table.stations), max(table.stations)
    if first == last or not any(values.get(last) for values in columns):
        return False
    if not any(first in values for values in columns):
        table.notes.append("The first machine has no limits, so each is of the buffer before.")
        return True
    if any(len({values.get(each) for each in table.stations}) > 1 for values in columns):
        table.warnings.append(
            "the first machine and the last both have limits or costs of buffers, so one lies "
            "outside the line. Each is taken for the buffer after its machine: leave blank the "
            "one that is outside."
        )
    return False


def _inner(table: Table, values: dict[int, Number], is_before: bool) -> tuple[Number | None, ...]:
    stations = list(table.stations)
    outer = stations.pop(0 if is_before else -1)
    if values.get(outer):
        place = table.sheet.place(outer)
        table.notes.append(f"Ignored a limit or cost in {place}: its buffer is outside the line.")
    return tuple(values.get(station) for station in stations)
