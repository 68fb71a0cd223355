"""What a table says of the design: buffers, crew and priorities."""

from flowline_ref.files.lines.glossary import option
from flowline_ref.files.lines.quantities import Quantities
from flowline_ref.files.lines.table import Column
from flowline_ref.files.lines.vocabulary import BUFFERS
from flowline_ref.files.tables.sheet import shown


def buffers_in(quantities: Quantities) -> tuple[int, ...] | None:
    table = quantities.table
    found = {_sizes(quantities, column): column for column in table.having(*BUFFERS)}
    if len(found) > 1:
        titles = " and ".join(shown(column.title) for column in found.values())
        raise ValueError(f"the {table.across}s {titles} give different buffers: keep one")
    return next(iter(found), () if len(table.rows) == 1 else None)


def _sizes(quantities: Quantities, column: Column) -> tuple[int, ...]:
    table, sizes = quantities.table, quantities.whole_numbers(column)
    rows = list(table.rows)
    outer = rows.pop(0 if _comes_before(quantities, column, sizes) else -1)
    if sizes.get(outer):
        table.note_outer_buffer(outer)
    for row in rows:
        if row not in sizes:
            cause = "gives no size; write 0 where there is no buffer, or one size for all in a "
            raise table.error(row, column, f"{cause}row of its own, as in 'Buffer size: 20'")
    return tuple(sizes[row] for row in rows)


def _comes_before(quantities: Quantities, column: Column, sizes: dict[int, int]) -> bool:
    """A plain "buffer" follows its machine, unless the last machine has one too."""
    table, title = quantities.table, column.title
    first, last = next(iter(table.rows)), next(reversed(table.rows))
    if column.header.quantity != "buffer" or first == last or not sizes.get(last):
        return column.header.quantity == "buffer before"
    if first not in sizes:
        table.notes.append(
            "The first machine has no buffer, so each is taken to come before its machine."
        )
        return True
    if column.is_stated or len(set(sizes.values())) == 1:  # then both readings agree
        return False
    way_out = f"{option(title, 'buffer_before')} or {option(title, 'buffer_after')}"
    if not sizes[first]:
        cause = "may lie outside the line or not: say 'buffer before' or 'buffer after' in its "
        raise table.error(last, column, f"{cause}header, or with {way_out}")
    is_a_queue = "queue" in title.lower()
    table.warnings.append(
        f"the {table.across} {shown(title)} has a size for the first machine and the last, so one "
        f"lies outside the line. Each is taken to come {'before' if is_a_queue else 'after'} its "
        f"machine: say which with {way_out}."
    )
    return is_a_queue


def repairmen_in(quantities: Quantities) -> int | None:
    table, crew = quantities.table, None
    for column in table.having("repairmen"):
        for row, size in quantities.whole_numbers(column).items():
            if not 1 <= size <= len(table.rows) or crew not in (None, size):
                cause = f"must be the whole line's one crew size, from 1 to {len(table.rows)}"
                raise table.error(row, column, cause)
            crew = size
    return crew


def priority_in(quantities: Quantities) -> tuple[int, ...] | None:
    table, priority = quantities.table, None
    for column in table.having("priority"):
        ranks, free = quantities.whole_numbers(column), set(range(1, len(table.rows) + 1))
        for row in table.rows:
            if ranks.get(row) not in free:
                cause = f"does not make the ranks a permutation of 1..{len(table.rows)}"
                raise table.error(row, column, cause)
            free.remove(ranks[row])
        if priority not in (None, tuple(ranks.values())):
            raise ValueError(f"{shown(column.title)} contradicts another priority: keep one")
        priority = tuple(ranks.values())
    return priority
