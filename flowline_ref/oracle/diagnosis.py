"""Naming the cause of an engine's failures, when they single one out.

One failed vector proves little, since many mistakes spoil the same run. A cause is named only when
the engine fails just the vectors that a simulator with a known mistake fails, each at the same
place and with the same wrong value, and no other known mistake does the same.
"""

import hashlib
import json

from flowline_ref.files.storage import read_golden
from flowline_ref.oracle.messages import Message
from flowline_ref.oracle.shrink import Mismatch


def likely_cause(mismatches: dict[str, Mismatch]) -> str:
    """From a level's failed vectors, by name. It is empty if nothing is singled out."""
    known = read_golden("vectors/mistakes")["fingerprints"].get(fingerprint(mismatches), [])
    return known[0] if len(known) == 1 else ""


def is_evidence(request: Message) -> bool:
    """Not a raw line, which a function never gets, nor `simulate`, which may never end."""
    return request.get("op") in ("trace", "uniforms")


def fingerprint(mismatches: dict[str, Mismatch]) -> str:
    symptoms = [
        [name, mismatch.difference.where, _roughly(mismatch.difference.actual)]
        for name, mismatch in sorted(mismatches.items())
        if is_evidence(mismatch.request)
    ]
    return hashlib.sha256(json.dumps(symptoms).encode()).hexdigest()[:16]


def _roughly(value: object) -> str:
    """As much of a wrong value as two programs with the same mistake would share."""
    if isinstance(value, int | float) and abs(value) < 1e300:
        return f"{value + 0.0:.6g}"
    return value if isinstance(value, str) and value.isidentifier() else type(value).__name__
