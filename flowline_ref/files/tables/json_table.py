"""JSON in the shapes that people give a table: records, columns, rows, or records by name."""

import json
import re
from collections.abc import Callable
from typing import Any

from flowline_ref.files.tables.sheet import DEEPEST_NESTING, Sheet, Value, check_cells, shown

Columns = dict[str, dict[int, Any]]  # by header, then by the machine's place from 0


def is_json(text: str) -> bool:
    return bool(re.match(r'\s*(\{\s*["}]|\[\s*[\[{\]])', text))


def read_json(text: str, is_header: Callable[[str], bool]) -> Sheet:
    data = _parse(text)
    while isinstance(data, dict):  # take off wrappers such as {"line": {...}}
        inner = [value for value in data.values() if isinstance(value, dict | list)]
        if len(inner) != 1 or not isinstance(inner[0], dict) or _is_records(inner[0]):
            break
        data = {key: value for key, value in data.items() if value is not inner[0]} | inner[0]
    sheet = Sheet("JSON")
    if isinstance(data, list) and all(isinstance(row, list) for row in data):
        for number, row in enumerate(data, 1):
            for column, value in enumerate(row, 1):
                sheet.put(number, column, _cell(value))
        return sheet
    for column, (header, values) in enumerate(_columns(data, is_header).items(), 1):
        sheet.put(1, column, header)
        for place, value in values.items():
            sheet.put(place + 2, column, _cell(value))
            sheet.row_names[place + 2] = f"entry {place + 1}"
    return sheet


def _parse(text: str) -> Any:
    check_cells(text.count(","))
    decoder = json.JSONDecoder(object_pairs_hook=_object, parse_int=float)
    values, position, content = [], 0, re.compile(r"\S")
    try:
        while start := content.search(text, position):  # more than once for JSON Lines
            value, position = decoder.raw_decode(text, start.start())
            values.append(value)
            check_cells(len(values))
        _check_depth(values, DEEPEST_NESTING + 1)
    except json.JSONDecodeError as error:
        raise ValueError(f"it is not valid JSON: {error}") from None
    except RecursionError:
        raise ValueError(f"it is nested more than {DEEPEST_NESTING} deep, the limit") from None
    return values[0] if len(values) == 1 else values


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for key, value in pairs:
        if result.setdefault(key, value) is not value and result[key] != value:
            raise ValueError(f"an object has the key {shown(key)} twice, with different values")
    return result


def _check_depth(value: Any, room: int) -> None:
    if isinstance(value, dict | list):
        if room == 0:
            raise RecursionError
        for item in value.values() if isinstance(value, dict) else value:
            _check_depth(item, room - 1)


def _is_records(value: Any) -> bool:
    items = list(value.values()) if isinstance(value, dict) else value
    return isinstance(items, list) and bool(items) and all(isinstance(x, dict) for x in items)


def _columns(data: Any, is_header: Callable[[str], bool]) -> Columns:
    if _is_records(data):
        records = _from_records(data)
        if isinstance(data, list) or sum(map(is_header, records)) > 2:
            return records
    if not isinstance(data, dict):
        raise ValueError("its JSON holds no table: give a list of machines, each an object")
    if str(data.get("format")).startswith("flowline_ref "):  # one of ours
        kept = ("machines", "buffers", "priority", "repairmen", "time_unit")
        data = {"format_version": data.get("version")} | {key: data.get(key) for key in kept}
    tables = {key: _from_records(value) for key, value in data.items() if _is_records(value)}
    tables = {key: table for key, table in tables.items() if sum(map(is_header, table)) > 1}
    if len(tables) > 1:
        raise ValueError(f"it holds several tables of machines: {', '.join(map(shown, tables))}")
    columns = next(iter(tables.values()), {})
    for key, value in data.items():
        if key in tables or value is None:
            continue
        if isinstance(value, dict) and not tables:
            value = list(value.values())
        if isinstance(value, list):
            columns[f"{key} " if key in columns else key] = dict(enumerate(value))
        elif key.lower() not in ("name", "id"):  # those would be the line's own
            columns[f"{key} " if key in columns else key] = {0: value}
    return columns


def _from_records(records: Any) -> Columns:
    if isinstance(records, dict):
        records = [{"name": name} | record for name, record in records.items()]
    columns: Columns = {}
    for place, record in enumerate(records):
        for key, value in record.items():
            columns.setdefault(key, {})[place] = value
    return columns


def _cell(value: Any) -> Value:
    if isinstance(value, str | float):
        return value
    if isinstance(value, dict) and isinstance(value.get("value"), float) and "unit" in value:
        return f"{value['value']:.16e} {value['unit']}"
    return "" if value is None else json.dumps(value)
