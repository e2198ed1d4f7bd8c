"""Lifts agents that are only text into entities, and cleans the other values."""
