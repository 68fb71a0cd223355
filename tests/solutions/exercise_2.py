from math import inf


def units_between_failures(machine):
    return machine.rate / machine.failure_rate if machine.failure_rate else inf


def ranks(line):
    # Python's sort keeps equals in their order, which settles ties.
    order = sorted(range(len(line)), key=lambda i: units_between_failures(line[i]))
    return [order.index(i) + 1 for i in range(len(line))]
