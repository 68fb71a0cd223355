"""The conformance vectors: golden/vectors/level_*.json."""

from flowline_ref.files.storage import read_golden
from flowline_ref.model.purposes import CONFORMANCE_REFERENCE
from flowline_ref.oracle import agreement
from flowline_ref.oracle.messages import Message, parse
from flowline_ref.oracle.server import result_of

REFERENCE_FACTOR = 10  # level d's reference values come from this many times the runs


def vectors(level: str) -> list[Message]:
    return list(read_golden(f"vectors/level_{level}")["vectors"])


def meaning(request: Message) -> Message:
    """A vector may give a `line` to be sent as it stands. This is the request in it, if any."""
    try:
        return parse(request["line"]) if "line" in request else request
    except ValueError:
        return {}


def expected_reply(level: str, request: Message) -> Message:
    """What a vector should record for this request."""
    if level == "d":
        runs = {
            "purpose": CONFORMANCE_REFERENCE,
            "replications": REFERENCE_FACTOR * request["replications"],
        }
        return agreement.summary(result_of(request | runs)["throughputs"])
    meant = meaning(request)
    try:
        reply = result_of(meant)
    except ValueError:
        has_no_id = "line" in request and '"id"' not in request["line"]
        return {"id": None, "error": "any text"} if has_no_id else {"error": "any text"}
    if meant["op"] == "hello":
        return {"protocol": reply["protocol"]}
    return {"id": meant.get("id"), **reply} if "line" in request else reply
