"""Runs work on batches, so that a collection of any size fits in memory.

The spool keeps descriptions on disk, workers run a stage on each batch, and a small Oxigraph store
runs queries on one. The engine does not know what any stage does.
"""
