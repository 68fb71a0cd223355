"""Finding the table of machines on a sheet: its direction, its header and its rows."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from flowline_ref.files.headers import Header, header_of
from flowline_ref.files.numbers import is_blank, looks_numeric
from flowline_ref.files.tables.sheet import Row, Sheet, Value, letters, shown
from flowline_ref.files.units import Unit, unit_of, words_of
from flowline_ref.model.line import MOST_MACHINES

HEADER_WITHIN = 200  # rows with content

# The model needs one quantity of each group.
GROUPS = (
    {"rate", "cycle time"},
    {"failure rate", "MTBF", "parts to failure"},
    {"repair rate", "MTTR"},
)
BUFFERS = {"buffer", "buffer after", "buffer before"}
_MEASURED = {"availability", *BUFFERS}.union(*GROUPS)
_NO_MACHINE = re.compile(
    r"((grand |line )?(totals?|sum|summe|gesamt|average|avg|mean)|notes?|remarks?|comments?)\W*",
    re.I,
)
_REMARK = re.compile(
    r"[#*(/]|(notes?|source|end|page|generated|exported)\b|.*:|(\S+ ){3}|\W+$", re.I
)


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


def score(sheet: Sheet) -> int:
    """How many different quantities its best header names."""
    return _best_header(sheet)[0]


def find_table(sheet: Sheet) -> Table:
    _, sheet, header_row = _best_header(sheet)
    titles = sheet.rows.get(header_row, {})
    table = Table(sheet, header_row, list(_columns(titles)))
    above = [row for row in sorted(sheet.rows) if row < header_row]
    below = [row for row in sorted(sheet.rows) if row > header_row]
    if sheet.transposed and not below:  # the labels are on the right
        above, below = [], above
    for rows, end in ((below, 0), (above, -1), (below, -1)):
        if rows and _take_units(table, sheet.rows[rows[end]]):
            del rows[end]
            break
    table.remarks = [str(value) for row in above for value in sheet.rows[row].values()]
    _choose_columns(table, below)
    _take_rows(table, below)
    _check_widths(table)
    _list_ignored(table)
    return table


def _best_header(sheet: Sheet) -> tuple[int, Sheet, int]:
    best = 0, sheet, 0
    for side in (sheet, sheet.turned()):
        for row in sorted(side.rows)[:HEADER_WITHIN]:
            count = len({column.header.quantity for column in _columns(side.rows[row])} & _MEASURED)
            if count > best[0]:
                best = count, side, row
    return best


def _columns(titles: Row) -> Iterator[Column]:
    for index, title in sorted(titles.items())[:HEADER_WITHIN]:
        if isinstance(title, str) and (header := header_of(title)):
            yield Column(index, title, header)


def _unit_in(cell: Value) -> Unit | None:
    return None if isinstance(cell, float) or len(cell) > 40 else unit_of(words_of(cell))


def _take_units(table: Table, cells: Row) -> bool:
    """If this row holds the units of the header, move them into it."""
    measured = [column for column in table.having(*_MEASURED) if column.index in cells]
    units = {column: _unit_in(cells[column.index]) for column in measured}
    if not any(unit and unit.time for unit in units.values()) or any(
        looks_numeric(cells[column.index]) and not unit for column, unit in units.items()
    ):
        return False
    for column, unit in units.items():
        text = str(cells[column.index])
        if words_of(text) and not is_blank(text):
            clashes = column.header.unit not in (None, unit)
            header = replace(column.header, unit=unit, unknown_unit=text * (clashes or not unit))
            table.columns[table.columns.index(column)] = replace(column, header=header)
    return True


def _choose_columns(table: Table, below: list[int]) -> None:
    """Drop empty columns and those that a surer one outranks; find the names."""
    filled = {
        index for row in below for index, x in table.sheet.rows[row].items() if not is_blank(x)
    }
    needed = set[str]().union(*GROUPS)
    present = {index for row in below for index in table.sheet.rows[row]}
    filled |= present & {each.index for each in table.having("machine")}
    columns = [each for each in table.columns if each.index in filled]
    for group in (*GROUPS, BUFFERS, {"availability"}):
        rivals = [each for each in columns if each.header.quantity in group]
        if not all(each.header.is_weak for each in rivals):
            columns = [each for each in columns if each not in rivals or not each.header.is_weak]
        elif not rivals and group <= needed:  # keep an empty one, to point at its first blank
            columns += table.having(*group)[:1]
    table.columns = columns
    names = sorted(table.having("machine"), key=lambda column: column.header.rank)
    table.columns = [each for each in columns if each not in names[1:]]
    first = min((each.index for each in table.having(*_MEASURED)), default=0)
    free = [index for index in filled if index < first and index not in {c.index for c in columns}]
    if not names and free:
        index = max(free, key=lambda i: (sum(i in table.sheet.rows[row] for row in below), i))
        title = str(table.sheet.rows[table.header_row].get(index, "names"))
        table.columns.insert(0, Column(index, title, Header("machine")))


def _take_rows(table: Table, below: list[int]) -> None:
    sheet, measured = table.sheet, [column.index for column in table.having(*_MEASURED)]
    titles = sheet.rows.get(table.header_row, {})
    is_ours = bool(
        table.having("format version")
    )  # there every row is a machine, whatever its name
    for row in below:
        cells = sheet.rows[row]
        values = [cells[i] for i in measured if not is_blank(cells.get(i, ""))]
        first = str(cells[min(cells)])
        is_sparse = len(values) < 2 and not any(map(looks_numeric, values))
        if all(re.fullmatch(r"[-=:_ ]+", str(cell)) for cell in cells.values()):
            continue  # a ruled line
        if values and all(cells.get(index) == titles[index] for index in measured):
            _check_page_break(table, row)
        elif _NO_MACHINE.fullmatch(table.name(row) or first) and not is_ours:
            table.skipped.append(f"{sheet.place(row)} {shown(first)}")
        elif is_sparse and (
            not table.name(row)
            or _REMARK.match(first)
            or (row - 1 not in sheet.rows and table.rows)
        ):
            table.skipped.append(f"{sheet.place(row)} {shown(first)}")
            table.remarks += map(str, cells.values())
        else:
            table.rows[row] = cells
        if len(table.rows) > MOST_MACHINES:
            raise ValueError(f"it has more than {MOST_MACHINES:,} machines, the limit")


def _check_page_break(table: Table, row: int) -> None:
    """A header that comes again is a page break, unless a gap or a title comes before it."""
    if table.rows and row - 1 not in table.rows:
        place = table.sheet.place(row)
        raise ValueError(f"{place} starts a second table: keep one line to a file or a sheet")


def _check_widths(table: Table) -> None:
    """An unquoted decimal comma in a comma-separated row pushes the later cells along."""
    sheet = table.sheet
    if sheet.separator not in (",", " ") or sheet.transposed or not table.rows:
        return
    width = sheet.widths[table.header_row]
    last_title = max(sheet.rows[table.header_row])
    last_is_used = any(column.index == last_title for column in table.columns)
    all_alike = len({sheet.widths[row] for row in table.rows}) == 1
    for row, cells in table.rows.items():
        spilled = [value for index, value in cells.items() if index > width]
        if sheet.widths[row] > width and (
            spilled or (looks_numeric(cells.get(width, "")) and not (last_is_used and all_alike))
        ):
            cause = f"it has {sheet.widths[row]} cells and the header {width}"
            raise table.error(row, None, f"{cause}; quote any value that holds the separator")


def _list_ignored(table: Table) -> None:
    used, titles = (
        {column.index for column in table.columns},
        table.sheet.rows.get(table.header_row, {}),
    )
    unused: dict[int, list[Value]] = {}
    for cells in table.rows.values():
        for index in cells.keys() - used:
            unused.setdefault(index, []).append(cells[index])
    for index in sorted((titles.keys() | unused.keys()) - used):
        if index not in unused and index < min(used, default=0):
            table.remarks.append(str(titles[index]))  # the title of a transposed table
            continue
        untitled = str(index) if table.sheet.transposed else letters(index)
        title = shown(titles[index]) if index in titles else f"{untitled} (no header)"
        units = [_unit_in(value) for value in unused.get(index, [])]
        if units and "unit" in title.lower() and all(unit and unit.time for unit in units):
            raise ValueError(
                f"the {table.across} {title} holds units: put each in its header, as in "
                "'MTBF (h)', or after its number, as in '1.5 h'"
            )
        table.ignored.append(title)
