"""Bounds, exact results and an approximation, all free of simulation (spec chapter 6)."""
