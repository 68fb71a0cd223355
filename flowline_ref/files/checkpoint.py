"""The progress of a long computation, kept in a file (docs/formats.md)."""

import hashlib
import json
import time
from pathlib import Path
from typing import Any

from flowline_ref.files.rescue import ProgressFile
from flowline_ref.files.storage import check_writable
from flowline_ref.jobs.job import Settings

FORMAT, VERSION = "flowline_ref checkpoint", 1
LARGEST_FILE = 2**29


class Checkpoint:
    """`jobs` maps each job's key to its saved state. Opening never changes the file."""

    def __init__(self, path: Path, settings: Settings) -> None:
        check_writable(path)
        self.path = path
        self.settings = json.loads(json.dumps(settings))
        self.jobs: dict[str, Any] = self._load() if path.exists() else {}
        self._file, self._next_save = ProgressFile(path), 0.0

    def save(self) -> None:
        started = time.monotonic()
        content = {"settings": self.settings, "jobs": self.jobs}
        header = {"format": FORMAT, "version": VERSION, "sha256": _digest(content)}
        self._file.write(json.dumps(header | content) + "\n")
        now = time.monotonic()
        self._next_save = now + min(30 * (now - started), 20)

    def save_if_due(self) -> None:
        """Spend about a thirtieth of the time on saving, but wait 20 seconds at most."""
        if time.monotonic() >= self._next_save:
            self.save()

    def _load(self) -> dict[str, Any]:
        try:
            with self.path.open("rb") as file:
                data = json.loads(file.read(LARGEST_FILE))
        except OSError as error:
            raise self._refusal(f"cannot be read ({error.strerror})") from None
        except (ValueError, RecursionError):
            raise self._refusal("is damaged: it is not valid JSON") from None
        if not isinstance(data, dict) or data.get("format") != FORMAT:
            raise self._refusal("is damaged, or is some other kind of file")
        if data.get("version") != VERSION:
            found = data.get("version")
            raise self._refusal(f"has version {found!r}, and this release reads version {VERSION}")
        content: dict[str, Any] = {"settings": data.get("settings"), "jobs": data.get("jobs")}
        if data.get("sha256") != _digest(content):
            raise self._refusal("is damaged: its checksum does not match")
        theirs, ours = content["settings"], self.settings
        if differing := [name for name in ours | theirs if ours.get(name) != theirs.get(name)]:
            raise self._refusal(f"was made with other settings ({', '.join(differing)})")
        return dict(content["jobs"])

    def _refusal(self, cause: str) -> ValueError:
        return ValueError(f"the checkpoint {self.path} {cause}; it was left as it is")


def _digest(content: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
