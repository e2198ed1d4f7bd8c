import rdflib
from rdflib import Literal

import dctm
from tests.samples import EX


def cleaned(predicate, text, findings=None):
    graph = rdflib.Graph().add((EX.a, predicate, Literal(text)))
    once = dctm.normalise(graph, findings=[] if findings is None else findings)
    assert set(dctm.normalise(once, findings=[])) == set(once)
    return sorted(once.objects(EX.a, predicate), key=str)
