"""oracle: serve the engine protocol on standard input and output."""

import sys
from argparse import Namespace

from flowline_ref.cli import options as shared
from flowline_ref.oracle.server import serve


def add_to(commands: shared.Commands) -> None:
    shared.command(commands, "oracle", "serve the engine protocol (spec/07-protocol.md)", run)


def run(options: Namespace) -> int:
    if sys.stdin is not None:
        serve(sys.stdin.buffer, sys.stdout)
    return 0
