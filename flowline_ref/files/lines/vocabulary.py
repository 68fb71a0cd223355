"""Every quantity that a column may hold. A new quantity is one entry in QUANTITIES."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Quantity:
    """Names are separated by commas, and compared without case, spaces or punctuation.

    A name may stand under several quantities: the first has it, unless a surer column gives that.
    """

    names: str
    units: tuple[str, ...] = ()  # the kinds of unit that its numbers may have; none for text
    second: str = ""  # names that count only where nothing surer is there
    per_time: str = ""  # the same, and only before a unit such as "per hour"
    guesses: str = ""  # the last resort, taken with a warning
    part: str = ""  # whose "cv" or "distribution" it is, where its header has such a word too
    unmodelled: str = ""  # if the model has no place for it: what it is, and what to do
    neutral: str = ""  # the values with which an unmodelled quantity changes nothing


_COUNT, _DURATION, _FREQUENCY, _PERCENT = ("count",), ("duration",), ("frequency",), ("percent",)

QUANTITIES = {
    "machine": Quantity(
        "machine, name, station, resource, equipment, workstation, work center, work centre, "
        "asset, maschine, poste",
        second="object, operation, process, stage, step, description, id",
    ),
    "rate": Quantity(
        "rate, speed, processing rate, production rate, process rate, service rate, run rate, "
        "1/T, cadence",
        _FREQUENCY,
        per_time="capacity, parts, pieces, pcs, units, jobs, bottles, cans, cases, boxes, packs",
        guesses="throughput, output",
        part="cycle",
    ),
    "cycle time": Quantity(
        "cycle time, cycle, CT, C/T, processing time, process time, proc time, operation time, "
        "op time, machining time, time per part, time per piece, time per unit, Ti, "
        "temps de cycle, Zykluszeit",
        _DURATION,
        second="service time",
        guesses="takt, takt time, Taktzeit, T, duration, processing, proc, task time, work time",
        part="cycle",
    ),
    "failure rate": Quantity(
        "failure rate, fail rate, breakdown rate, λ, lambda, lam, taux de panne, Ausfallrate",
        _FREQUENCY,
        per_time="failures, failure, fails, fail, breakdowns, breakdown, stops, stoppages, "
        "faults, jams, failure frequency",
        part="uptime",
    ),
    "MTBF": Quantity(
        "MTBF, MTTF, time between failures, time between failure, time between breakdowns, "
        "time to failure, time to fail, TBF, TTF, 1/λ, 1/lambda",
        ("duration", "count", "percent"),
        second="MTBS, time between stops",
        guesses="uptime",
        part="uptime",
    ),
    "parts to failure": Quantity(
        "MCBF, MUBF, cycles between failures, parts between failures, units between failures, "
        "parts to failure, cycles to failure",
        _COUNT,
        part="uptime",
    ),
    "availability": Quantity(
        "availability, avail, technical availability, disponibilité, Verfügbarkeit",
        _PERCENT,
        second="efficiency",
    ),
    "repair rate": Quantity(
        "repair rate, μ, mu, taux de réparation", _FREQUENCY, per_time="repairs", part="repair"
    ),
    "MTTR": Quantity(
        "MTTR, time to repair, repair time, TTR, 1/μ, 1/mu",
        _DURATION,
        second="MDT, repair duration, failure duration, time to restore, time to recover",
        guesses="downtime, repair",
        part="repair",
    ),
    "buffer": Quantity(
        "buffer, buffers, buffer size, buffer sizes, buffer capacity, buffer slots, Puffer, tampon",
        _COUNT,
        second="storage, queue, queues, queue size, queue capacity, accumulation, buf",
        guesses="slots, max buffer",
    ),
    "buffer after": Quantity(
        "buffer after, downstream buffer, output buffer, buffer downstream, next buffer, "
        "buffer size after, buffer capacity after, buffer to next",
        _COUNT,
        second="out buffer, buffer out, output queue",
    ),
    "buffer before": Quantity(
        "buffer before, upstream buffer, input buffer, buffer upstream, buffer size before, "
        "buffer capacity before",
        _COUNT,
        second="in buffer, input queue",
    ),
    "priority": Quantity(
        "priority, repair priority, rank, repair rank, prio, priorité, Priorität", _COUNT
    ),
    "repairmen": Quantity("repairmen, crew size, repair crew, repairers", _COUNT),
    "uptime distribution": Quantity("uptime distribution, failure distribution"),
    "uptime cv": Quantity("uptime cv, failure cv", _PERCENT),
    "repair distribution": Quantity("repair distribution"),
    "repair cv": Quantity("repair cv", _PERCENT),
    "time unit": Quantity("time unit, time units"),
    "position": Quantity("position, pos, order, sequence, seq", _COUNT),
    "format version": Quantity("format version", _COUNT),
    "count": Quantity(
        "count, machines, stations, servers, parallel, parallel machines, capacity, quantity, "
        "qty, number of machines, no of machines, num machines, n machines",
        unmodelled="machines side by side: multiply the speed by it, as an approximation",
        neutral="1, no, false",
    ),
    "scrap": Quantity(
        "scrap, scrap rate, reject rate, rejects, defect rate, rework, rework rate",
        unmodelled="scrap: the throughput counts bad parts too",
        neutral="0",
    ),
    "yield": Quantity(
        "yield, first pass yield, FPY, quality, quality rate",
        unmodelled="the share of good parts: the throughput counts bad parts too",
        neutral="1, 100",
    ),
    "cycle cv": Quantity(
        "cycle cv, cv, scv",
        unmodelled="the spread of the cycle time, which is taken to be constant",
        neutral="0",
    ),
    "cycle distribution": Quantity(
        "cycle distribution, distribution, dist",
        unmodelled="the shape of the cycle time, which is taken to be constant",
        neutral="constant, fixed, deterministic",
    ),
    "parts per cycle": Quantity(
        "parts per cycle, pieces per cycle, units per cycle, pcs per cycle, cavities, batch, "
        "batch size, lot size",
        unmodelled="the parts made at a time: divide the cycle time by it",
        neutral="1",
    ),
    "setup time": Quantity(
        "setup, setup time, changeover, changeover time",
        unmodelled="time lost to set-ups: count them among the stops",
        neutral="0",
    ),
    "initial level": Quantity(
        "initial level, initial buffer, buffer init, buffers init, buffer initial, "
        "buffers initial, buffer level, initial WIP, WIP",
        unmodelled="what a buffer holds at the start: use --initial-levels",
        neutral="0",
    ),
    "cause": Quantity(
        "cause, failure mode", unmodelled="causes of stops: give one row to a machine"
    ),
    "needs repairman": Quantity(
        "needs repairman", unmodelled="who clears a stop: all need the crew", neutral="yes, true"
    ),
    "ages by": Quantity(
        "ages by", unmodelled="how a machine ages: all age by their work", neutral="work"
    ),
    "service interval": Quantity("service interval", unmodelled="preventive maintenance"),
    "service time": Quantity("service time", unmodelled="preventive maintenance", neutral="0"),
    "buffer min": Quantity(
        "buffer min, min buffer", unmodelled="a limit for the search", neutral="0"
    ),
    "buffer max": Quantity("buffer max, max buffer", unmodelled="a limit for the search"),
    "slot cost": Quantity("slot cost, cost per slot", unmodelled="a cost for the search"),
}

# The model needs one quantity of each group.
GROUPS = (
    {"rate", "cycle time"},
    {"failure rate", "MTBF", "parts to failure"},
    {"repair rate", "MTTR"},
)
BUFFERS = {"buffer", "buffer after", "buffer before"}
OF_A_MACHINE = {"availability"}.union(*GROUPS)
MEASURED = OF_A_MACHINE | BUFFERS


def spelled(quantity: str) -> str:
    """As --column has it."""
    return quantity.lower().replace(" ", "_")
