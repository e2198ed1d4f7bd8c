"""The peer: rdflib runs the product's own CRM queries on the whole graph.

python -m benchmarks.peers.rdflib_crm facts.nq crm.nt

Its input is what dctm gives the queries: the records, with their dates read and the rules' tables.
"""

import sys
from contextlib import closing
from pathlib import Path
from unittest import mock

import rdflib

QUERIES = Path(__file__).parents[2] / "queries"


def prepare(source: Path, target: Path) -> None:
    from dctm.core.findings import ignore
    from dctm.jobs.read import ReadRequest, read_input
    from dctm.projections.crm.project import crm_batches, projection_for
    from dctm.projections.options import CrmOptions
    from dctm.sources.files import Sources

    with closing(Sources([source])) as files, read_input(files, ReadRequest("crm"), ignore) as read:
        projection = projection_for(read.collection, CrmOptions())
        with target.open("w", encoding="utf-8") as stream:
            vocab = "<https://w3id.org/dctm/vocab>"
            stream.writelines(f"{s} {p} {o} {vocab} .\n" for s, p, o, _ in projection.vocab)
            for task, _ in crm_batches(read.collection, projection):
                stream.writelines(f"{s} {p} {o} .\n" for s, p, o, _ in projection.statements(task))


def project(facts: Path) -> rdflib.Graph:
    def run(folder: str, into: rdflib.Graph) -> None:
        for path in sorted((QUERIES / folder).glob("*.rq")):
            into += dataset.query(path.read_text(encoding="utf-8")).graph

    dataset, result = rdflib.Dataset(), rdflib.Graph()
    with mock.patch("rdflib.NORMALIZE_LITERALS", False):
        dataset.parse(facts, format="nquads")
        for folder in ("common", "crm/kinds", "crm/steps"):
            run(folder, dataset.default_graph)
        for folder in ("crm", "crm/once"):
            run(folder, result)
    return result


if __name__ == "__main__":
    project(Path(sys.argv[1])).serialize(sys.argv[2], format="nt", encoding="utf-8")
