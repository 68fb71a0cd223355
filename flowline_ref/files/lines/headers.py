"""What a column's header says: a quantity and, perhaps, its unit."""

import re
from dataclasses import dataclass
from functools import lru_cache

from flowline_ref.files.lines.units import Unit, unit_of, words_of

# Names are compared without case, spaces or punctuation. Those after a bar count only where
# nothing better is there.
NAMES = {
    "machine": "machine, name, station, resource, equipment, workstation, work center, "
    "work centre, asset, maschine, poste | operation, process, stage, step, description, id",
    "rate": "rate, speed, processing rate, production rate, process rate, service rate, run rate, "
    "max speed, max rate, 1/T, cadence "
    "| throughput, output, capacity, parts, pieces, pcs, units, jobs, bottles",
    "cycle time": "cycle time, cycle, CT, C/T, processing time, process time, service time, "
    "operation time, time per part, time per piece, time per unit, Ti, temps de cycle, Zykluszeit "
    "| takt, takt time, Taktzeit, T",
    "failure rate": "failure rate, fail rate, breakdown rate, λ, lambda, lam, taux de panne, "
    "Ausfallrate | failures, breakdowns, stops",
    "MTBF": "MTBF, MTTF, time between failures, time between failure, time to failure, "
    "time to fail, TBF, TTF, 1/λ, 1/lambda | uptime",
    "parts to failure": "MCBF, MUBF, cycles between failures, parts between failures, "
    "units between failures, parts to failure",
    "availability": "availability, avail, technical availability, disponibilité, Verfügbarkeit "
    "| efficiency",
    "repair rate": "repair rate, μ, mu, taux de réparation | repairs",
    "MTTR": "MTTR, time to repair, repair time, TTR, 1/μ, 1/mu | downtime, MDT",
    "buffer": "buffer, buffers, buffer size, buffer sizes, buffer capacity, buffer slots, "
    "max buffer, Puffer, tampon | slots, storage, queue, queue size, queue capacity, accumulation",
    "buffer after": "buffer after, downstream buffer, output buffer, buffer downstream, "
    "next buffer, buffer size after, buffer capacity after, buffer to next",
    "buffer before": "buffer before, upstream buffer, input buffer, buffer upstream, "
    "buffer size before, buffer capacity before",
    "priority": "priority, repair priority, rank, repair rank, prio, priorité, Priorität",
    "repairmen": "repairmen, crew size, repair crew, repairers",
    "uptime distribution": "uptime distribution, uptime dist, failure distribution, "
    "MTBF distribution",
    "uptime cv": "uptime cv, failure cv, MTBF cv",
    "repair distribution": "repair distribution, repair dist, repair time distribution, "
    "MTTR distribution",
    "repair cv": "repair cv, repair time cv, MTTR cv",
    "time unit": "time unit, time units",
    "position": "position, pos, order, sequence, seq",
    "format version": "format version",
}
_FILLER = {"mean", "avg", "average", "nominal", "ideal", "rated", "machine", "station", "i"}
_NEED_A_TIME = {"capacity", "parts", "pieces", "pcs", "units", "jobs", "bottles", "failures"}
_NEED_A_TIME |= {"breakdowns", "stops", "repairs"}
_STATISTICS = {"std", "sd", "dev", "stdev", "deviation", "variance", "max", "maximum", "minimum"}
_STATISTICS |= {"total", "target"}
_LONGEST = 100  # characters; anything longer is prose


@dataclass(frozen=True)
class Header:
    quantity: str
    unit: Unit | None = None
    unknown_unit: str = ""  # text that stands where a unit would, but is none that we know
    rank: int = 0  # lower is more surely this quantity
    is_weak: bool = False


_KNOWN = {
    "".join(words_of(name)): Header(quantity, rank=100 * is_weak + rank, is_weak=bool(is_weak))
    for quantity, names in NAMES.items()
    for is_weak, group in enumerate(names.split("|"))
    for rank, name in enumerate(group.split(","))
}


@lru_cache(maxsize=4096)
def header_of(text: str) -> Header | None:
    if len(text) > _LONGEST:
        return None
    unhumped = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", text)
    has_brackets = bool(re.search(r"[(\[]", text))
    for words in (words_of(text), words_of(unhumped)):
        while words:
            if header := _from_words(words, has_brackets):
                return header
            words = words[1:] if words[0] in _FILLER else []
    unit = unit_of(words_of(text))  # a header that is only a unit, such as UPH or s/part
    if unit and unit.kind == "frequency" and not re.match(r"\W*(1\W|per\b|/)|\w+\W+1", text):
        return Header("rate", unit, rank=200, is_weak=True)
    if unit and unit.kind == "duration" and "/" in words_of(text):
        return Header("cycle time", unit, rank=200, is_weak=True)
    return None


def _from_words(words: list[str], has_brackets: bool) -> Header | None:
    """The longest known name at the front; what follows must be a unit or say the same again."""
    for length in range(min(len(words), 6), 0, -1):
        name = "".join(words[:length])
        if known := _KNOWN.get(name):
            rest = _without_synonyms(words[length:], known.quantity)
            if _STATISTICS & set(rest) and not (has_brackets and rest == ["std"]):
                return None
            unit = unit_of(rest)
            is_noun = unit and unit.kind == "count" and (unit.thing or rest == ["unit"])
            if is_noun and not has_brackets:
                return None  # "MTBF source" and "MTBF unit" are other things altogether
            if name in _NEED_A_TIME and not (unit and unit.kind == "frequency") and "/" not in rest:
                return None
            if rest and not unit and not has_brackets and "/" not in rest and len(rest) > 1:
                return None
            unknown = "" if unit else " ".join(rest)
            return Header(known.quantity, unit, unknown, known.rank, known.is_weak)
    return None


def _without_synonyms(words: list[str], quantity: str) -> list[str]:
    words = [word for word in words if word not in _FILLER]
    if words[-1:] == ["/"]:  # what is left of "per machine"
        words = words[:-1]
    for length in range(min(len(words), 6), 0, -1):
        name = "".join(words[:length])
        if name in _KNOWN and _KNOWN[name].quantity == quantity and name not in _NEED_A_TIME:
            return words[length:]
    return words
