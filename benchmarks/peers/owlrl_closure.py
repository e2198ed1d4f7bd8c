"""The peer: owlrl's RDFS closure of the records with DCMI's terms.

python -m benchmarks.peers.owlrl_closure records.nt closure.nt
"""

import sys
from pathlib import Path

import owlrl
import rdflib

if __name__ == "__main__":
    rdflib.NORMALIZE_LITERALS = False
    graph = rdflib.Graph().parse(sys.argv[1])
    held = {}
    for s, p, o in graph:
        held.setdefault((s, o), []).append(p)
    things = {node for pair in held for node in pair if not isinstance(node, rdflib.Literal)}
    for name in ("dcmi", "dcmi-2012"):
        graph.parse(Path(__file__).parents[2] / f"vocab/{name}.ttl")
    owlrl.DeductiveClosure(owlrl.RDFS_Semantics).expand(graph)
    result = rdflib.Graph()
    for s, p, o in graph:
        # owlrl takes "Text" and "Text"@en for the same, and gives each record both.
        is_copy = isinstance(o, rdflib.Literal) and not any(
            p == own or (own, rdflib.RDFS.subPropertyOf, p) in graph for own in held.get((s, o), ())
        )
        if s in things and o != rdflib.RDFS.Resource and not is_copy:
            result.add((s, p, o))
    result.serialize(sys.argv[2], format="nt", encoding="utf-8")
