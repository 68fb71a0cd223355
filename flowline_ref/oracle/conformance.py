"""Checking an engine against the vectors, and against the live reference on random lines."""

import secrets
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import dataclass

from flowline_ref.jobs.engine import EngineError
from flowline_ref.model import checks
from flowline_ref.model.sources import Streams
from flowline_ref.oracle import agreement
from flowline_ref.oracle.client import HELLO, throughputs_in
from flowline_ref.oracle.connection import Connection, FunctionConnection, ProcessConnection
from flowline_ref.oracle.messages import LEVELS, PROTOCOL, Message, with_defaults
from flowline_ref.oracle.random_cases import random_requests
from flowline_ref.oracle.report import Conformance, Failure, LevelResult, brief, replay_command
from flowline_ref.oracle.server import result_of
from flowline_ref.oracle.shrink import Mismatch, mismatch_in, shrink
from flowline_ref.oracle.vectors import REFERENCE_PURPOSE, expected_reply, vectors

TIMEOUT = 20.0
MOST_RANDOM_FAILURES = 10  # more would tell nothing new


def conform(
    engine: str | Callable[[Message], Message],
    *,
    levels: Iterable[str] | None = None,
    random_lines: int = 0,
    seed: int | None = None,
    timeout: float = TIMEOUT,
    replay: Message | None = None,
) -> Conformance:
    """Check a command, or a function from a request to its reply, at the levels that it offers.

    `timeout` is in seconds, for each reply. `replay` checks that one request and nothing else.
    In a test suite: `report = conform(my_engine)`, then `assert report, str(report)`.
    """
    wanted = list(LEVELS if levels is None else levels)
    if unknown := [level for level in wanted if level not in LEVELS]:
        raise ValueError(f"unknown level {unknown[0]!r}: use {', '.join(LEVELS)}")
    random_lines = checks.whole("the number of random lines", random_lines, 0, 2**31)
    timeout = checks.number("timeout", timeout, 0.001, 1e6)
    if seed is None:
        seed = secrets.randbelow(2**32) if random_lines else 1
    seed = Streams(seed).seed
    replay = None if replay is None else with_defaults(replay)
    command = engine if isinstance(engine, str) else None
    results = [LevelResult(level) for level in (LEVELS if replay is None else ["-"])]
    report = Conformance(command or "a Python function", results)
    report.random_seed = seed if random_lines else None
    try:
        connection = (
            ProcessConnection(engine) if isinstance(engine, str) else FunctionConnection(engine)
        )
        with closing(connection):
            report.engine, offered = greet(connection, timeout)
            examiner = _Examiner(connection, command, offered, timeout, seed, random_lines)
            if replay is None:
                examiner.examine(results, wanted)
            else:
                examiner.replay(results[0], replay)
    except EngineError as error:
        report.problem = f"No level could be tried: {error}."
    if not report.problem and all(result.status == "not tested" for result in results):
        report.problem = f"The engine's hello lists none of the levels {', '.join(wanted)}."
    return report


def vet(command: str, needs_distributions: bool) -> str:
    """The short check before an engine is trusted with real work. It returns the engine's name."""
    with closing(ProcessConnection(command)) as connection:
        name, offered = greet(connection, TIMEOUT)
        if "c" not in offered and "d" not in offered:
            raise EngineError("the engine offers neither level c nor d, so it cannot simulate")
        if needs_distributions and "e" not in offered:
            raise EngineError("the line has other distributions, and the engine lacks level e")
        wanted = ["b", "c" if "c" in offered else "d", *["e"] * needs_distributions]
        results = [LevelResult(level) for level in wanted]
        _Examiner(connection, command, offered, TIMEOUT, 1, 0).examine(results, wanted)
    for result in results:
        for failure in result.failures:
            raise EngineError(
                f"the engine failed its conformance check at level {result.level} "
                f"({failure.case}). {failure.cause} See: {replay_command(command)}"
            )
    return name


def greet(connection: Connection, timeout: float) -> tuple[str, list[str]]:
    """The engine's name and the levels that it offers."""
    reply = connection.ask(HELLO, timeout)
    if reply.get("protocol") != PROTOCOL:
        raise EngineError(f"the engine speaks protocol {brief(reply.get('protocol'))}, not 1")
    if not isinstance(reply.get("levels"), list):
        raise EngineError("the engine's reply to hello has no list of levels")
    name = brief(reply.get("name", "unnamed"))[:70]
    return name, [level for level in LEVELS if level in reply["levels"]]


@dataclass
class _Examiner:
    connection: Connection
    command: str | None
    offered: list[str]
    timeout: float
    seed: int
    random_lines: int
    case: str = ""
    request: Message | None = None  # the latest, to blame if the engine stops
    fault: EngineError | None = None

    def examine(self, results: list[LevelResult], wanted: list[str]) -> None:
        for result in results:
            if result.level not in self.offered:
                result.note = "The engine does not offer it."
            elif self.fault:
                result.note = "The engine had stopped."
            elif result.level in wanted:
                self._attempt(result, self._statistics if result.level == "d" else self._exactly)

    def replay(self, result: LevelResult, request: Message) -> None:
        case = {"name": "the replayed request", "request": request}
        case["expected"] = expected_reply("", request)
        self._attempt(result, lambda result: self._check(result, case, shrinking=False))

    def _attempt(self, result: LevelResult, check: Callable[[LevelResult], None]) -> None:
        try:
            check(result)
        except EngineError as error:
            if not result.failures or result.failures[-1].case != self.case:
                cause = f"{error}.".replace("the", "The", 1)
                replay = replay_command(self.command, replay=self.request)
                result.failures.append(
                    Failure(self.case, cause, request=self.request, replay=replay)
                )
        result.status = "failed" if result.failures else "passed"

    def _ask(self, request: Message) -> Message:
        self.request = request
        try:
            if "line" in request:  # to be sent as it stands
                return self.connection.send_line(request["line"], self.timeout)
            return self.connection.ask(request, self.timeout)
        except EngineError as error:
            self.fault = error
            raise

    def _begin(self, result: LevelResult, name: str) -> None:
        if self.fault:  # it stopped while the last failure was being shrunk
            raise self.fault
        self.case = name
        result.cases += 1

    def _exactly(self, result: LevelResult) -> None:
        for vector in vectors(result.level):
            if self.command or "line" not in vector["request"]:
                self._check(result, vector)
        for number in range(1, self.random_lines + 1):
            if len(result.failures) >= MOST_RANDOM_FAILURES:
                break
            for request in random_requests(result.level, self.seed, number):
                case = {"name": f"random line {number}", "request": request}
                self._check(result, case | {"expected": result_of(request)})

    def _check(self, result: LevelResult, case: Message, shrinking: bool = True) -> None:
        self._begin(result, case["name"])
        request = with_defaults(case["request"])
        if mismatch := mismatch_in(request, case["expected"], self._ask(request)):
            if shrinking and not result.failures:
                mismatch = shrink(mismatch, self._ask, scripts="b" in self.offered)
            result.failures.append(self._failure(case, mismatch))

    def _failure(self, case: Message, mismatch: Mismatch) -> Failure:
        difference = mismatch.difference
        failure = _named(case, "")
        failure.request = mismatch.request
        failure.replay = replay_command(self.command, replay=mismatch.request)
        match difference.place:
            case ("events", int(index), *_):
                failure.event = index
                failure.cause = f"Event {index} of the replayable case is the first to differ."
                failure.before = mismatch.expected["events"][index - 1] if index else None
                failure.expected, failure.actual = (
                    [*reply["events"], None][index]
                    for reply in (mismatch.expected, mismatch.actual)
                )
            case _:
                failure.expected, failure.actual = difference.expected, difference.actual
                got = f"expected {brief(failure.expected)}, got {brief(failure.actual)}"
                failure.cause = f"At {difference.where}: {got}."
        return failure

    def _statistics(self, result: LevelResult) -> None:
        cases = vectors("d")
        extra = 0 if "c" in self.offered else self.random_lines  # level c is the sharper test
        tests, deviations = len(cases) + 1 + extra, []
        for case in cases:
            values = self._runs(result, case["name"], case["request"] | {"seed": self.seed})
            deviations.append(agreement.deviation(values, case["expected"]))
            if not agreement.has_the_spread(values, case["expected"]):
                cause = "The runs spread far more or less than the reference's."
                result.failures.append(_named(case, f"{cause} Are they independent?"))
            else:
                self._judge(result, case, deviations[-1], tests)
        overall = agreement.pooled(deviations)
        self._begin(result, "all cases together")
        self._judge(result, {"name": self.case}, overall, tests)
        for number in range(1, extra + 1):
            [request] = random_requests("d", self.seed, number)
            values = self._runs(result, f"random line {number}", request)
            theirs = result_of(request | {"purpose": REFERENCE_PURPOSE})["throughputs"]
            # So few runs may miss a rare failure, so the spread is that of both samples.
            spread = agreement.summary([*values, *theirs])["standard_deviation"]
            reference = agreement.summary(theirs) | {"standard_deviation": spread}
            self._judge(result, {"name": self.case}, agreement.deviation(values, reference), tests)
        single = [deviation.detectable(tests) for deviation in deviations]
        result.note = (
            f"False alarms: {agreement.FALSE_ALARM:.1%}. Caught {agreement.POWER:.0%} of the "
            f"time: a bias of {overall.detectable(tests):.2%} in all cases, or of "
            f"{min(single):.1%} to {max(single):.1%} in one."
        )

    def _runs(self, result: LevelResult, name: str, request: Message) -> list[float]:
        """In small requests, so that a slow engine still answers each in time."""
        self._begin(result, name)
        request, values = with_defaults(request), list[float]()
        while len(values) < request["replications"]:
            part = {"replication": request["replication"] + len(values), "replications": 20}
            values += throughputs_in(self._ask(request | part), 20)
        return values

    def _judge(
        self, result: LevelResult, case: Message, deviation: agreement.Deviation, tests: int
    ) -> None:
        if deviation.is_excessive(tests):
            cause = (
                f"The mean is off by {deviation.size:+.2%}; chance gives ±{deviation.error:.2%}."
            )
            failure = _named(case, cause)
            options = {"levels": "d", "seed": self.seed, "random_lines": self.random_lines}
            failure.replay = replay_command(self.command, **options)
            result.failures.append(failure)


def _named(case: Message, cause: str) -> Failure:
    return Failure(case["name"], cause, case.get("equation", ""), case.get("mistake", ""))
