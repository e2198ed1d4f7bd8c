"""The peer: rdflib runs the product's own query files on the whole graph.

python -m benchmarks.peers.rdflib_projection records.nt map.nt
"""

import sys
from pathlib import Path

import rdflib

ROOT = Path(__file__).parents[2]


def main(source: str, target: str) -> None:
    rdflib.NORMALIZE_LITERALS = False
    dataset = rdflib.Dataset()
    dataset.default_graph.parse(source)
    vocab = dataset.graph(rdflib.URIRef("https://w3id.org/dctm/vocab"))
    for name in ("dcmi", "pepper", "mapping"):
        vocab.parse(ROOT / "vocab" / f"{name}.ttl")
    with open(target, "wb") as output:
        output.write(
            b"_:map <%s> <https://w3id.org/dctm/tm#TopicMap> .\n" % rdflib.RDF.type.encode()
        )
        for path in [
            path
            for folder in ("pepper", "common")
            for path in (ROOT / "queries/topicmap" / folder).glob("*.rq")
        ]:
            result = dataset.query(path.read_text(encoding="utf-8")).graph
            result.serialize(output, format="nt", encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
