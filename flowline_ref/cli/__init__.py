"""The command line: one module a command, each with `add_to` and `run`."""
