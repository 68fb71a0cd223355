"""The engine protocol (spec chapter 7): serving it, speaking it, and checking an engine."""
