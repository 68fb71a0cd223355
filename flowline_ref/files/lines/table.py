"""A table of machines, once it has been found on a sheet."""

import re
from dataclasses import dataclass, field

from flowline_ref.files.lines.headers import Header
from flowline_ref.files.tables.sheet import Row, Sheet, shown

# The model needs one quantity of each group.
GROUPS = (
    {"rate", "cycle time"},
    {"failure rate", "MTBF", "parts to failure"},
    {"repair rate", "MTTR"},
)
BUFFERS = {"buffer", "buffer after", "buffer before"}
MEASURED = {"availability", *BUFFERS}.union(*GROUPS)


@dataclass(frozen=True)
class Column:
    index: int
    title: str
    header: Header


@dataclass
class Table:
    """`rows` holds one row a machine. On a transposed sheet, rows are the author's columns."""

    sheet: Sheet
    header_row: int
    columns: list[Column]
    rows: dict[int, Row] = field(default_factory=dict)
    ignored: list[str] = field(default_factory=list)  # columns
    skipped: list[str] = field(default_factory=list)  # rows
    remarks: list[str] = field(default_factory=list)  # text above and below
    warnings: list[str] = field(default_factory=list)

    def having(self, *quantities: str) -> list[Column]:
        return [column for column in self.columns if column.header.quantity in quantities]

    def name(self, row: int) -> str:
        cells = self.sheet.rows[row]
        value = next((cells.get(column.index, "") for column in self.having("machine")), "")
        text = f"{value:.12g}" if isinstance(value, float) else value
        return re.sub(r"^'(?=[-=+@'])", "", text)[:200]  # the guard that keeps it from a formula

    def error(self, row: int, column: Column | None, cause: str) -> ValueError:
        """The cause follows the place and, for one cell, its content."""
        place = self.sheet.place(row) + (f" ({self.name(row)[:40]})" if self.name(row) else "")
        if column is None:
            return ValueError(f"{place}: {cause}")
        value = self.sheet.rows[row].get(column.index)
        cell = "the cell" if value is None else shown(value)
        return ValueError(f"{place}, {self.across} {shown(column.title)}: {cell} {cause}")

    @property
    def across(self) -> str:
        return "row" if self.sheet.transposed else "column"
