"""Simulation work in a form that can be paused, moved to another process, or saved.

An *engine* makes runs: this package's simulator, or a port of it. A *job* is a long computation
that goes forward in short pieces, each a call to an engine. A *runner* finishes a list of jobs.
How it cuts and shares the work never changes a result, since every run's streams are fixed by
its number.
"""
