"""Changes to a line as people write them: `Washer.mttr=-10%` (docs/what-if.md)."""
