"""Normalised graphs of records that have only a creator."""

import rdflib
from rdflib import DC, DCTERMS, RDF, Literal

import dctm
from tests.samples import EX


def lifted(*names):
    graph = rdflib.Graph()
    for number, name in enumerate(names):
        graph.add((EX[f"r{number}"], DC.creator, Literal(name)))
    return dctm.normalise(graph, findings=[])


def agents(graph):
    return set(graph.subjects(RDF.type, DCTERMS.Agent))
