"""Links to agents take the place of their mentions."""

from rdflib import DCTERMS

import dctm
from tests.normalisation.creators import agents
from tests.samples import has, turtle


def test_blank_nodes_become_agents_and_keep_what_else_is_said():
    graph = dctm.normalise(
        turtle(""":a dc:creator [ a rdf:Seq ; rdf:_1 "Quill, Marta" ] .
        :b dc:creator [ a foaf:Person ; <http://purl.org/dc/dcrdf/valueString> "Marta Quill" ] .
        :c dc:creator _:m . :d dc:creator _:m ; :thanks _:m . _:m foaf:name "Marta Quill" ; :desk [ :room 7 ] .""")
    )
    (agent,) = agents(graph)
    assert set(graph.objects(None, DCTERMS.creator)) == {agent}
    assert has(graph, f":d :thanks <{agent}> . <{agent}> :desk [ :room 7 ]")
