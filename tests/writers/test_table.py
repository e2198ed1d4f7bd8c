import pytest
from hypothesis import assume, given
from rdflib import Literal

import dctm
from tests.samples import canonical, oai, record
from tests.strategies import graphs


@given(graphs)
def test_our_csv_reads_back_as_the_same_graph(tmp_path, graph):
    for triple in list(graph):  # a table has no empty values, and no white space round them
        if isinstance(value := triple[2], Literal) and (
            not value.strip() or value.strip() != str(value) or "\r" in value
        ):
            graph.remove(triple)
    assume(graph)
    dctm.write(graph, path := tmp_path / "a.csv")
    assert canonical(dctm.read(path)) == canonical(graph)


@pytest.mark.parametrize("text", ["a||b", "|a|", "a\\|\\", "'a", "\\\\||"])
def test_bars_and_apostrophes_survive_our_csv(cli, file, text):
    cli(
        "convert",
        file("a.xml", oai(record("a:a", f"<dc:title>{text}</dc:title><dc:title>B</dc:title>"))),
        "-o",
        "a.csv",
    )
    assert set(dctm.read("a.csv").objects()) == {Literal(text), Literal("B")}
