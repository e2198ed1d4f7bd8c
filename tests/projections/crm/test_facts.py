"""The IRIs that the queries are given."""

import dctm
from tests.projections.crm.rows import CODES
from tests.samples import turtle


def test_two_institutions_graphs_merge():
    one, other = (
        dctm.to_crm(
            turtle(f':{n} dc:subject [ dcam:memberOf dcterms:LCSH ; rdf:value "Fog" ], "Sea" .'),
            findings=[],
        )
        for n in "ab"
    )
    assert len(set((one + other).objects(None, CODES["P129"]))) == 2
