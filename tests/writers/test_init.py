"""What holds for every RDF syntax in `WRITERS`."""

import gzip

import pytest
from hypothesis import given
from rdflib import DC

import dctm
from tests.samples import EX, PREFIXES, canonical, parse, turtle
from tests.strategies import graphs

RDFLIB_NAMES = {
    "ttl": "turtle",
    "nt": "nt",
    "nq": "nquads",
    "trig": "trig",
    "rdf": "xml",
    "jsonld": "json-ld",
}


@pytest.mark.slow
@pytest.mark.parametrize("extension", RDFLIB_NAMES)
@given(graph=graphs)
def test_rdflib_and_dctm_read_back_the_same_graph(tmp_path, extension, graph):
    path = tmp_path / f"graph.{extension}"
    dctm.write(graph, path)
    assert canonical(dctm.read(path)) == canonical(graph)
    assert canonical(parse(path.read_bytes(), RDFLIB_NAMES[extension])) == canonical(graph)


@pytest.mark.parametrize("extension", ["nq", "trig", "jsonld"])
def test_graph_names_are_written(tmp_path, extension):
    text = ":a dc:title 'A' ; dc:creator _:c . :g { _:c foaf:name 'C' . :a dc:title 'A' } _:h { :a :p _:h }"
    dataset = parse(PREFIXES + text, "trig")
    dctm.write(dataset, path := tmp_path / f"graph.{extension}")
    assert canonical(dctm.read(path)) == canonical(dataset)


def test_dropping_graph_names_is_reported(cli, file):
    result = cli(
        "convert",
        file("a.trig", PREFIXES + ":g { :a dc:title 'A' } :h { :a dc:title 'A' }"),
        "--to",
        "nt",
    )
    assert result.stdout == f'<{EX.a}> <{DC.title}> "A" .\n'
    assert "names of the graphs" in result.stderr


def test_output_can_be_compressed(tmp_path):
    dctm.write(turtle(':a dc:title "A" .'), path := tmp_path / "a.nt.gz")
    assert gzip.decompress(path.read_bytes()).decode() == f'<{EX.a}> <{DC.title}> "A" .\n'
