"""Runs the CONSTRUCT queries in `queries/`. The rules are all there, and none is here."""
