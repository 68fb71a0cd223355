"""A real Dask scheduler and two workers, all on loopback: `tox -e dask`."""

import json
import subprocess
import sys
from contextlib import ExitStack

import pytest

from tests.support import ROOT, saved_jobs, start, wait_until

pytestmark = pytest.mark.dask
CELLS = ("exp2", "--policy", 8, "--repairmen", "1,2", "--json")


def test_losing_a_worker_changes_no_result(tmp_path, cli):
    from distributed import Client

    contact, checkpoint = tmp_path / "scheduler.json", tmp_path / "state.json"
    loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with ExitStack() as stack:

        def launch(role, *arguments):
            command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *arguments, *loopback]
            process = stack.enter_context(subprocess.Popen(command, cwd=ROOT))
            stack.callback(process.kill)
            return process

        launch("scheduler", "--port", "0", "--scheduler-file", contact)
        wait_until(lambda: contact.exists() and contact.read_text().strip().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        assert address.startswith("tcp://127.0.0.1:")
        workers = [launch("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]
        client = stack.enter_context(Client(address))
        client.wait_for_workers(2, timeout=120)

        run = stack.enter_context(start(*CELLS, "--scheduler", address, "--checkpoint", checkpoint))
        wait_until(lambda: saved_jobs(checkpoint) and all(client.processing().values()))
        workers[0].kill()
        assert run.poll() is None
        out, err = run.communicate(timeout=600)
        assert run.returncode == 0, err
        assert len(client.nthreads()) == 1
    assert json.loads(out) == cli(*CELLS, "--jobs", 1).data
