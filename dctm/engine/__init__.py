"""Batches, the Oxigraph store that holds one, and the processes that work on them."""
