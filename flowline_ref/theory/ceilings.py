"""Long-run throughputs that no buffers or priorities can exceed, whatever the distributions."""

from math import fsum, inf

from flowline_ref.model import checks
from flowline_ref.model.line import Line, Machine


def repair_work(line: Line) -> float:
    """w = Σ λ / (rate μ): the repair time that each unit of output causes."""
    return fsum(1 / (machine.mean_lifetime * machine.repair_rate) for machine in line)


def repair_ceiling(line: Line, repairmen: int) -> float:
    """R / w: the throughput at which the crew would never rest."""
    repairmen = checks.whole("repairmen", repairmen, 1, line.machine_count)
    work = repair_work(line)
    return repairmen / work if work else inf


def isolated_throughput(machine: Machine) -> float:
    return machine.rate * machine.efficiency


def bottleneck_ceiling(line: Line) -> float:
    """What the weakest machine would make if it never had to wait for anything."""
    return min(isolated_throughput(machine) for machine in line)


def ceiling(line: Line, repairmen: int) -> float:
    """The lower of the repair ceiling and the bottleneck ceiling."""
    return min(repair_ceiling(line, repairmen), bottleneck_ceiling(line))
