"""Work that was begun by one method is finished by it."""

import json
from pathlib import Path

from flowline_ref.files.checkpoint import LARGEST_FILE
from flowline_ref.work.setup import FilePath


def begun_plain(checkpoint: FilePath | None) -> bool:
    """Whether it holds plain runs, as all of release 1's do. Opening it finds any damage."""
    if checkpoint is None or not Path(checkpoint).is_file():
        return False
    try:
        with open(checkpoint, "rb") as file:
            return json.loads(file.read(LARGEST_FILE))["settings"].get("method") is None
    except (OSError, ValueError, RecursionError, LookupError, TypeError, AttributeError):
        return False
