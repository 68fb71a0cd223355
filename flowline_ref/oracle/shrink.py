"""From a request that an engine gets wrong to a small one that it still gets wrong."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from math import inf

from flowline_ref.jobs.engine import EngineError
from flowline_ref.oracle import messages
from flowline_ref.oracle.compare import Difference, first_difference
from flowline_ref.oracle.messages import STREAM_FIELDS, Message
from flowline_ref.oracle.server import MOST_TRACE_CELLS, result_of

SECONDS = 15.0
MOST_ATTEMPTS = 1000

_PER_BUFFER = ("buffers", "initial_levels")


@dataclass(frozen=True)
class Mismatch:
    request: Message
    expected: Message
    actual: Message
    difference: Difference


def mismatch_in(request: Message, expected: Message, actual: Message) -> Mismatch | None:
    difference = first_difference(request, expected, actual)
    return Mismatch(request, expected, actual, difference) if difference else None


def shrink(mismatch: Mismatch, ask: Callable[[Message], Message], scripts: bool) -> Mismatch:
    """Take any simpler request that still fails, until none does or time is up."""
    deadline, attempts = time.monotonic() + SECONDS, 0
    while True:
        for request in _simpler(mismatch, scripts):
            attempts += 1
            if attempts > MOST_ATTEMPTS or time.monotonic() > deadline:
                return mismatch
            try:
                smaller = mismatch_in(request, result_of(request), ask(request))
            except ValueError:  # the simplification is not a valid request
                continue
            except EngineError:
                return mismatch
            if smaller and ("error" in smaller.actual) == ("error" in mismatch.actual):
                mismatch = smaller
                break
        else:
            return _cut_at_the_difference(mismatch)


def _cut_at_the_difference(mismatch: Mismatch) -> Mismatch:
    match mismatch.difference.place:
        case ("events", int(index), *_) if index < mismatch.request["max_events"]:
            request = mismatch.request | {"max_events": index + 1}
            return Mismatch(request, mismatch.expected, mismatch.actual, mismatch.difference)
    return mismatch


def _simpler(mismatch: Mismatch, scripts: bool) -> Iterator[Message]:
    request = mismatch.request
    if request.get("op") not in ("simulate", "trace"):
        return
    if request["op"] == "simulate":
        yield _as_trace(mismatch)
    elif scripts and "lifetimes" not in request:
        yield _as_script(request, mismatch.expected)
    for index in range(len(request["rate"])):
        yield _without_machine(request, index)
    plain = {"warm_up": 0, "priority": None, "whole_pieces": False}
    plain_levels = {"initial_levels": [0] * len(request["buffers"])}
    for name, value in (plain | plain_levels).items():
        if request[name] != value:
            yield request | {name: value}
    for name in ("units", "time"):
        if request[name] and request[name] >= 2:
            yield request | {name: request[name] // 2}
    for name in ("lifetimes", "repair_times"):
        for index, values in enumerate(request.get(name, [])):
            whole = [max(round(value), 1) for value in values]
            for simpler in ([], values[: len(values) // 2], values[:-1], values[1:], whole):
                if simpler != values:
                    yield _with_entry(request, name, index, simpler)
    for name in ("buffers", "rate"):
        for index, value in enumerate(request[name]):
            for smaller in (0, 1, value // 2):
                if smaller < value:
                    yield _with_entry(request, name, index, smaller)


def _as_trace(mismatch: Mismatch) -> Message:
    """The events of the first run that differs."""
    request = {name: value for name, value in mismatch.request.items() if name != "replications"}
    match mismatch.difference.place:
        case ("throughputs", int(run)):
            request["replication"] += run
    return request | {"op": "trace", "max_events": MOST_TRACE_CELLS // (len(request["rate"]) + 5)}


def _as_script(request: Message, expected: Message) -> Message:
    """The same run, with the values that its streams gave written out."""
    scenario, streams = messages.scenario_from(request), messages.streams_from(request)
    failed = [record["number"] for record in expected["events"] if record["kind"] == "failure"]
    script = {
        name: [
            [x for x in islice(draw(scenario, number), failed.count(number) + 1) if x < inf]
            for number in range(1, len(scenario.line) + 1)
        ]
        for name, draw in (("lifetimes", streams.lifetimes), ("repair_times", streams.repair_times))
    }
    return {name: value for name, value in request.items() if name not in STREAM_FIELDS} | script


def _without_machine(request: Message, index: int) -> Message:
    smaller = dict(request)
    for name, values in request.items():
        if isinstance(values, list):
            place = min(index, len(values) - 1) if name in _PER_BUFFER else index
            smaller[name] = values[:place] + values[place + 1 :]
    if ranks := smaller["priority"]:
        smaller["priority"] = [sorted(ranks).index(rank) + 1 for rank in ranks]
    return smaller | {"repairmen": min(request["repairmen"], len(smaller["rate"]))}


def _with_entry(request: Message, name: str, index: int, value: object) -> Message:
    return request | {name: [*request[name][:index], value, *request[name][index + 1 :]]}
