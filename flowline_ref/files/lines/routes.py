"""Columns such as "next" or "from", which may order the machines otherwise than their rows do."""

import re

from flowline_ref.files.lines.numbers import is_blank
from flowline_ref.files.lines.table import Table
from flowline_ref.files.tables.sheet import Value

_FORWARD = r"next|successors?|downstream|feeds|to|target|before"
_BACKWARD = r"previous|prev|predecessors?|upstream|from|after"
_ROUTE = re.compile(
    rf"\b({_FORWARD}|{_BACKWARD}|route|routing|between)( id| machine| station)?$"
    r"|^(edges|links|connections)\b|^(queue|buffer)s? source$"
)


def is_a_route(table: Table, index: int, words: str) -> bool:
    """`words` are those of the header. At least one of its cells must name a machine."""
    if not _ROUTE.search(words):
        return False
    labels = set[str]().union(*_labels(table, index))
    return any(labels & _names_in(value) for value in table.values(index))


def follows_the_rows(table: Table, index: int, words: str) -> bool:
    """Whether each cell names the next machine; or, looking back, its own or the one before."""
    labels = _labels(table, index)
    anywhere = set[str]().union(*labels)
    named = [_names_in(cells.get(index, "")) for cells in table.rows.values()]

    def fits(names: set[str], place: int) -> bool:
        return names <= labels[place] if 0 <= place < len(labels) else not names & anywhere

    return any(
        all(fits(names, place + step) for place, names in enumerate(named))
        for step in ((1,) if re.search(rf"\b({_FORWARD})\b", words) else (0, -1))
    )


def _names_in(cell: Value) -> set[str]:
    names = (name.strip() for name in re.split(r'[\]\[",;]', str(cell)))
    return {name for name in names if not is_blank(name)}


def _labels(table: Table, index: int) -> list[set[str]]:
    """For each machine, its name and its ids."""
    meanings = {at: table.glossary.meanings(table.title(at)) for at in table.titles if at != index}
    places = {at for at, found in meanings.items() if found and found[0].quantity == "machine"}
    places |= {column.index for column in table.having("machine", "position")}
    return [{str(cells[at]) for at in places & cells.keys()} for cells in table.rows.values()]
