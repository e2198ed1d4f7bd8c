"""Lifts agents that are only text into entities, and cleans the other values.

`normaliser` runs the passes over a collection, and `lifting` does the work on one batch. `names`
reads one value, and `agents` decides which names are one agent's.
"""
