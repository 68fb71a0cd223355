"""Telling a file's kind by its content, whatever its name."""

from collections.abc import Callable
from pathlib import Path

from flowline_ref.files.tables.json_table import is_json, read_json
from flowline_ref.files.tables.sheet import LARGEST_FILE, Sheet
from flowline_ref.files.tables.text import decode, read_delimited
from flowline_ref.files.tables.xlsx import read_workbook


def load_sheets(
    path: Path, score: Callable[[Sheet], int], is_header: Callable[[str], bool]
) -> list[Sheet]:
    """`score` and `is_header` say what the caller looks for, where the file leaves a choice."""
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise ValueError(f"it cannot be read ({error.strerror})") from None
    if len(data) > LARGEST_FILE:
        raise ValueError(f"it is larger than {LARGEST_FILE >> 20} MiB, the limit")
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return read_workbook(data)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("it is an old .xls or an encrypted workbook: save it as xlsx or CSV")
    text, encoding = decode(data)
    if not text.strip():
        raise ValueError("it is empty")
    if is_json(text) or (path.suffix.lower() == ".json" and "{" in text):
        return [read_json(text, is_header)]
    return [read_delimited(text, encoding, score)]
