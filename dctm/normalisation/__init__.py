"""Lifts agents that are only text into entities."""
