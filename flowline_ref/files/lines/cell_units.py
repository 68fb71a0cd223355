"""The units in which a file's columns are written, so that a change to a cell can use them too."""

from flowline_ref.files.lines.quantities import Quantities
from flowline_ref.files.lines.units import Unit
from flowline_ref.files.lines.vocabulary import spelled

CellUnits = dict[str, tuple[Unit, ...]]


def cell_units(quantities: Quantities) -> CellUnits:
    """For each quantity that has a column of numbers. A life in parts counts as an MTBF."""
    found: dict[str, list[Unit]] = {}
    for column, readings in quantities.readings.items():
        name, stated = spelled(column.header.quantity), column.header.unit
        units = [unit for _, unit in readings.values() if unit and unit.kind != "percent"]
        if name == "parts_to_failure":
            name, units = "mtbf", [Unit("count")]
        elif stated and (stated.time or stated.kind == "percent"):
            units = [stated]
        found.setdefault(name, []).extend(units)
    return {name: tuple(dict.fromkeys(units)) for name, units in found.items()}
