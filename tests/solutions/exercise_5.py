import statistics
from math import sqrt

from flowline_ref.equations.t_table import t_quantile


def precision(values):
    n = len(values)
    half_width = t_quantile(0.90, n - 1) * statistics.stdev(values) / sqrt(n)
    return 100 * half_width / statistics.mean(values)


def enough_runs(run, required):
    values = [run(), run(), run()]
    while precision(values) > required:
        values.append(run())
    return values
