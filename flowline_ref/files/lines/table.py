"""A table of machines, once it has been found on a sheet."""

import re
from dataclasses import dataclass, field

from flowline_ref.files.lines.glossary import Glossary
from flowline_ref.files.lines.headers import Grade, Header
from flowline_ref.files.lines.numbers import is_blank
from flowline_ref.files.tables.sheet import Row, Sheet, Value, as_text, letters, shown


@dataclass(frozen=True)
class Column:
    index: int
    title: str
    header: Header

    @property
    def is_stated(self) -> bool:
        return self.header.grade == Grade.STATED


@dataclass
class Table:
    """`rows` holds one row a machine. On a transposed sheet, rows are the author's columns."""

    sheet: Sheet
    header_row: int
    glossary: Glossary
    columns: list[Column] = field(default_factory=list)
    rows: dict[int, Row] = field(default_factory=dict)
    ignored: list[str] = field(default_factory=list)  # columns
    unplaced: list[int] = field(default_factory=list)  # those of them that were warned of
    skipped: list[str] = field(default_factory=list)  # rows
    remarks: list[str] = field(default_factory=list)  # text above and below
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def titles(self) -> Row:
        return self.sheet.rows.get(self.header_row, {})

    @property
    def is_ours(self) -> bool:
        """Whether this package saved it, from a line that was already understood."""
        return bool(self.having("format version"))

    def title(self, index: int) -> str:
        """A column with no header goes by its letter."""
        address = str(index) if self.sheet.transposed else letters(index)
        return as_text(self.titles.get(index, address))

    def values(self, index: int) -> list[Value]:
        cells = (cells.get(index, "") for cells in self.rows.values())
        return [cell for cell in cells if not is_blank(cell)]

    def note_outer_buffer(self, row: int) -> None:
        place = self.sheet.place(row)
        self.notes.append(f"Ignored the buffer in {place}: it lies outside the line.")

    def having(self, *quantities: str) -> list[Column]:
        return [column for column in self.columns if column.header.quantity in quantities]

    def name(self, row: int) -> str:
        cells = self.sheet.rows[row]
        value = next((cells.get(column.index, "") for column in self.having("machine")), "")
        text = as_text(value)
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
