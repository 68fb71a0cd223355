def rates(available, empty, full):
    rate = list(available)
    for i in range(len(empty)):  # starvation travels downstream
        if empty[i]:
            rate[i + 1] = min(rate[i], rate[i + 1])
    for i in reversed(range(len(full))):  # and blocking upstream
        if full[i]:
            rate[i] = min(rate[i + 1], rate[i])
    return rate
