from math import sqrt


def threshold(frequency, cutoff):
    return 1 / sqrt(1 + (frequency / cutoff) ** 2)


def search(objective, neighbour, start, iterations, frequency, cutoff):
    current = best = start
    step = frequency / iterations
    for _ in range(iterations):
        candidate = neighbour(current)
        if objective(candidate) / objective(current) >= threshold(frequency, cutoff):
            current = candidate
        best = max(best, candidate, key=objective)
        frequency -= step
    return best
