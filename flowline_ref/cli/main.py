"""The entry point. Exit 0 is success, 1 a failed check or engine, 2 bad input, 130 Ctrl-C."""

import io
import os
import re
import sys
from argparse import ArgumentParser
from collections.abc import Sequence
from typing import NoReturn

from flowline_ref.cli import (
    audit,
    conform,
    example,
    experiments,
    golden,
    optimize,
    oracle,
    simulate,
    trace,
)
from flowline_ref.files.safe_text import printable
from flowline_ref.jobs.engine import EngineError


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see {self.prog} --help)")


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        words = _with_negative_values(sys.argv[1:] if arguments is None else arguments)
        options = parser().parse_args(words or ["--help"])
        status: int = options.run(options)
        sys.stdout.flush()
        return status
    except ValueError as error:
        return _fail(f"error: {error}", 2)
    except EngineError as error:
        return _fail(f"error: {error}", 1)
    except KeyboardInterrupt:
        return _fail("interrupted", 130)
    except OSError as error:
        # Nothing more can be written, and Python would complain of that again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0 if isinstance(error, BrokenPipeError) else _fail(f"error: {error}", 1)


def parser() -> ArgumentParser:
    top = _Parser(
        prog="flowline-ref",
        description="Buffers and repair priorities for unreliable serial production lines.",
    )
    commands = top.add_subparsers(metavar="COMMAND", required=True)
    for module in (experiments, simulate, optimize, trace, example, audit, golden, oracle, conform):
        module.add_to(commands)
    return top


def _with_negative_values(arguments: Sequence[str]) -> list[str]:
    """Join `--buffers -1,2`, so that it is refused for its value and not taken for an option."""
    words: list[str] = []
    for word in arguments:
        if words and re.fullmatch(r"--[a-z-]+", words[-1]) and re.match(r"-([\d.]|inf|nan)", word):
            word = f"{words.pop()}={word}"
        words.append(word)
    return words


def _fail(message: str, status: int) -> int:
    print(printable(message), file=sys.stderr)
    return status
