"""What to say of numbers such as 42,000, whose mark may be a decimal or a thousands mark."""

import re

from flowline_ref.files.lines.numbers import Notation, digits_of, reads_two_ways
from flowline_ref.files.lines.table import Column, Table
from flowline_ref.files.tables.sheet import Value, shown


def remark_on_marks(
    table: Table, columns: list[Column], notation: Notation, *, is_stated: bool
) -> None:
    """Note the first such number. Warn where its reading rests on other columns alone, and is the
    less natural one: people paste columns from sources with different habits.
    """
    cells = [row.get(each.index, "") for row in table.rows.values() for each in columns]
    for cell in list(filter(reads_two_ways, cells))[:1]:
        table.notes.append(f"Read {_reading(cell, notation)}; --decimal can change that.")
    if is_stated or table.is_ours:
        return
    has_three_decimals = any(re.fullmatch(r"0[.,]\d{3}", digits_of(cell)) for cell in cells)
    is_usual = table.sheet.separator == "," and notation.decimal == "."
    for column in columns:
        values = table.values(column.index)
        if Notation.found_in(values, "").decimal:
            continue
        for cell in filter(reads_two_ways, values):
            digits = digits_of(cell)
            if digits[-4] == notation.decimal:
                is_doubtful = not has_three_decimals and (digits.endswith("00") or not is_usual)
            else:
                is_doubtful = not is_usual and not digits.endswith("0")
            if is_doubtful:
                table.warnings.append(
                    f"the {table.across} {shown(column.title)} can be read two ways, and this "
                    f"takes {_reading(cell, notation)}: say which mark is its decimal one with "
                    "--decimal point or --decimal comma."
                )
                break


def _reading(cell: Value, notation: Notation) -> str:
    return f"{shown(cell)} as {float(notation.read(cell)[0]):g}"
