"""Mutation testing of the paper's part against the spec: `tox -e mutation`."""
