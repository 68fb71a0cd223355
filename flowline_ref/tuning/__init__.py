"""The search beyond the paper: small moves, common random numbers, racing, and resuming."""
