"""Beyond the paper: what a change to a line gains, and what one shift makes (spec chapter 11)."""
