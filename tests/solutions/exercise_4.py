def repair_time_per_unit(line):
    # A unit causes failure_rate / rate failures of a machine, and each takes 1 / repair_rate.
    return sum(machine.failure_rate / machine.rate / machine.repair_rate for machine in line)


def most_output(line, repairmen):
    return repairmen / repair_time_per_unit(line)
