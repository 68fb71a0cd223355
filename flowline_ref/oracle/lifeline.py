"""An engine must not outlive the process that started it, however that one ends.

An idle engine stops when its input does, but a busy one reads nothing. A process that is killed
outright can do nothing about that, so a small watcher waits for the end of a pipe from it.
"""

import subprocess
import sys
from contextlib import suppress

_WATCH = 'read nothing; kill -s TERM -- "-$1" && sleep 1 && kill -s KILL -- "-$1"'


class Lifeline:
    """Ends a process group when this process ends. Without a POSIX shell it does nothing."""

    def __init__(self, group: int) -> None:
        self._watcher: subprocess.Popen[bytes] | None = None
        if sys.platform == "win32":  # there, Ctrl-C reaches all the programs of a console
            return
        with suppress(OSError):
            self._watcher = subprocess.Popen(
                ["/bin/sh", "-c", _WATCH, "lifeline", str(group)],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,  # out of reach of Ctrl-C
            )

    def dismiss(self) -> None:
        if self._watcher:
            with self._watcher:
                self._watcher.kill()
