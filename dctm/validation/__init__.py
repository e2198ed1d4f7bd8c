"""Checks a collection against a profile, and keeps the findings.

A profile is SHACL: the files in `shapes/`, a user's own, or what a DCTAP table becomes. `validator`
runs the pass over a collection, `checking` does the work on one batch, and `shacl` is the engine.
"""
