"""Beyond the paper: what holds a line back, and how to improve it (spec chapter 8)."""
