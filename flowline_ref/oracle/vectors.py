"""The conformance vectors: golden/vectors/level_*.json."""

from flowline_ref.files.storage import read_golden
from flowline_ref.oracle import agreement
from flowline_ref.oracle.messages import Message
from flowline_ref.oracle.server import result_of

REFERENCE_PURPOSE = 2**32 - 1  # level d's reference values come from streams that no engine gets
REFERENCE_FACTOR = 10  # and from this many times the runs


def vectors(level: str) -> list[Message]:
    return list(read_golden(f"vectors/level_{level}")["vectors"])


def expected_reply(level: str, request: Message) -> Message:
    """What a vector should record for this request."""
    if level == "d":
        runs = {
            "purpose": REFERENCE_PURPOSE,
            "replications": REFERENCE_FACTOR * request["replications"],
        }
        return agreement.summary(result_of(request | runs)["throughputs"])
    try:
        return result_of(request)
    except ValueError:
        return {"error": "any text"}
