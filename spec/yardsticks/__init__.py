"""Checks on the yardsticks that are not published values: `python -m spec.yardsticks`."""
