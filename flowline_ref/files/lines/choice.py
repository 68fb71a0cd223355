"""Which columns are used, where several say the same thing, and which one holds the names."""

from dataclasses import replace

from flowline_ref.files.lines.glossary import IGNORE
from flowline_ref.files.lines.headers import Header
from flowline_ref.files.lines.numbers import is_a_measure, is_blank
from flowline_ref.files.lines.table import Column, Table
from flowline_ref.files.lines.vocabulary import BUFFERS, GROUPS, MEASURED, QUANTITIES
from flowline_ref.files.tables.sheet import Value


def choose_columns(table: Table, below: list[int]) -> None:
    """Drop the columns that are empty, outranked, unmodelled or to be ignored."""
    values: dict[int, list[Value]] = {}
    for row in below:
        for index, cell in table.sheet.rows[row].items():
            values.setdefault(index, []).append(cell)
    filled = {index for index, cells in values.items() if not all(map(is_blank, cells))}
    filled |= values.keys() & {each.index for each in table.having("machine")}
    columns = [each for each in table.columns if each.index in filled]
    for group in (*GROUPS, BUFFERS, {"availability"}):
        rivals = [each for each in columns if each.header.quantity in group]
        best = min((each.header.grade for each in rivals), default=None)
        for column in rivals:
            if column.header.grade != best:  # it takes its next meaning, if it has one
                place, others = columns.index(column), table.glossary.meanings(column.title)[1:2]
                columns[place : place + 1] = [replace(column, header=each) for each in others]
        if not rivals and group in GROUPS:  # keep an empty one, to point at its first blank
            columns += table.having(*group)[:1]
    placed = {each.index for each in table.columns}
    table.columns = [each for each in columns if _is_modelled(each.header)]
    _choose_names(table, values, filled - placed)


def _is_modelled(header: Header) -> bool:
    return header.quantity != IGNORE and not QUANTITIES[header.quantity].unmodelled


def _choose_names(table: Table, values: dict[int, list[Value]], unplaced: set[int]) -> None:
    names = sorted(table.having("machine"), key=lambda each: (each.header.grade, each.header.rank))
    for column in names[1:]:
        table.columns.remove(column)
        are_numbers = all(isinstance(x, float) or x.isdigit() for x in values[column.index])
        if column.title.lower() in ("step", "stage") and are_numbers:
            table.columns.append(replace(column, header=Header("position")))
    first = min((each.index for each in table.having(*MEASURED)), default=2)
    free = [i for i in unplaced if 0 < i < first and _could_be_names(values[i], i == min(values))]
    if not names and free:
        index = max(free, key=lambda i: (len(set(values[i])), len(values[i]), i))
        title = str(table.titles.get(index, "names"))
        table.columns.insert(0, Column(index, title, Header("machine")))


def _could_be_names(cells: list[Value], is_first: bool) -> bool:
    """Text; or in the first column whole numbers that rise, such as 10, 20, 30."""
    numbers = [str(cell).removesuffix(".0") for cell in cells if is_a_measure(cell)]
    if 2 * len(numbers) <= len(cells):
        return True
    return (
        is_first
        and all(map(str.isdecimal, numbers))
        and numbers == sorted(set(numbers), key=lambda number: (len(number), number))
    )
