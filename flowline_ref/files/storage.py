"""Writing files safely, readable JSON, and the place of the goldens."""

import json
import os
import secrets
import shutil
from pathlib import Path
from typing import Any


def shipped(folder: str) -> Path:
    """A wheel carries such a folder inside the package; a checkout has it beside."""
    package = Path(__file__).resolve().parent.parent
    return package / folder if (package / folder).is_dir() else package.parent / folder


GOLDEN = shipped("golden")


def check_writable(path: Path) -> None:
    """Fail now, and not after the long computation whose result is to go there."""
    folder = path.resolve().parent
    if path.exists() and not path.is_file():
        raise ValueError(f"cannot write {path}: it is not a regular file")
    if not folder.is_dir():
        raise ValueError(f"cannot write {path}: there is no folder {path.parent}")
    if not os.access(folder, os.W_OK):
        raise ValueError(f"cannot write {path}: permission denied")


def write_atomically(path: Path, text: str) -> None:
    """Whenever the process dies, the file holds either its old content or all of the new."""
    check_writable(path)
    target = path.resolve()
    draft = target.with_name(f".{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("x", encoding="utf-8", errors="replace", newline="") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise ValueError(f"cannot write {path}: {error.strerror}") from None
    finally:
        draft.unlink(missing_ok=True)


def readable_json(data: Any, indent: str = "") -> str:
    """JSON with short values, lists of plain values and the rows of tables each on one line."""
    flat = json.dumps(data, allow_nan=False)
    inner = indent + " "
    if isinstance(data, dict) and len(flat) > 120:
        rows = [f"{json.dumps(key)}: {readable_json(value, inner)}" for key, value in data.items()]
        return "{\n" + ",\n".join(inner + row for row in rows) + f"\n{indent}}}"
    nested = isinstance(data, list | tuple) and any(
        isinstance(x, dict | list | tuple) for x in data
    )
    if nested and len(flat) > 120:
        rows = [json.dumps(item) if _is_row(item) else readable_json(item, inner) for item in data]
        return "[\n" + ",\n".join(inner + row for row in rows) + f"\n{indent}]"
    return flat


def _is_row(item: Any) -> bool:
    return isinstance(item, dict) and not any(isinstance(value, dict) for value in item.values())


def read_golden(name: str) -> Any:
    path = GOLDEN / f"{name}.json"
    try:
        return json.loads(path.read_text(encoding="utf-8"))
    except (OSError, ValueError) as error:
        raise ValueError(f"cannot read the golden {path}: {error}") from None


def write_golden(name: str, data: Any) -> None:
    write_atomically(GOLDEN / f"{name}.json", readable_json(data) + "\n")
