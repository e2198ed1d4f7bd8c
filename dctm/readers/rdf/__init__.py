"""Readers of RDF: Turtle, TriG, N-Triples, N-Quads, JSON-LD and RDF/XML.

Oxigraph parses them. These modules keep it within the limits, and mend or count what it would drop.
"""
