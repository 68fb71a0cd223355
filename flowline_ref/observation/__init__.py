"""Watching a run from outside: where its time goes, and its story event by event."""
