"""The peer: pySHACL on the whole graph.

python -m benchmarks.peers.pyshacl_validation records.nt shapes.ttl report.nt
"""

import sys

import pyshacl
import rdflib

if __name__ == "__main__":
    data, shapes, target = sys.argv[1:]
    graph = rdflib.Graph().parse(data)
    _, report, _ = pyshacl.validate(graph, shacl_graph=rdflib.Graph().parse(shapes), inplace=True)
    report.serialize(target, format="nt", encoding="utf-8")
