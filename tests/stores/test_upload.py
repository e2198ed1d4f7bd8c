import json
from pathlib import Path

import pytest

import dctm
from tests.samples import EXAMPLE, titles
from tests.stores.inputs import records

pytestmark = pytest.mark.slow


def answer(cli, url, graph, query):
    result = cli("query", url, query, "--graph", graph)
    assert result.exit_code == 0, result.stderr
    return result.stdout.split()


@pytest.mark.parametrize("protocol", ["graph-store", "update"])
def test_a_large_graph_goes_in_whole_twice_and_comes_back_whole(cli, file, store, graph, protocol):
    size = 20_500 if protocol == "graph-store" else 1_200
    path = records(file, range(size))
    path.write_text(
        f"<http://example.org/0> <urn:p:first> _:a .\n{path.read_text()}<http://example.org/{size - 1}> <urn:p:last> _:a .\n"
    )
    for _ in range(2):
        result = cli("load", path, "--endpoint", store, "--graph", graph, "--protocol", protocol)
        assert f"has {size + 2:,} triples" in result.stderr
    assert answer(cli, store, graph, "PREFIX o: <urn:p:> ASK { [] o:first ?a . [] o:last ?a }") == [
        "true"
    ]
    assert cli("convert", "--endpoint", store, "--graph", graph, "-o", "back.nt").exit_code == 0
    assert {line for line in path.read_text().splitlines() if "_:" not in line} < set(
        Path("back.nt").read_text().splitlines()
    )


def test_replacing_removes_what_left_the_source(cli, file, store, graph):
    for numbers in (range(5), range(3, 7)):
        assert (
            cli(
                "load", records(file, numbers), "--endpoint", store, "--graph", graph, "--replace"
            ).exit_code
            == 0
        )
    assert answer(
        cli, store, graph, "# INSERT later\nSELECT (COUNT(*) AS ?n) { ?s dc:title ?o }"
    ) == ["n", "4"]


def test_a_build_is_three_graphs_and_a_live_store_gets_a_report(cli, store, graph):
    cli("build", EXAMPLE, "-o", "out")
    assert cli("load", "out", "--endpoint", store, "--graph", graph).exit_code == 0
    assert answer(cli, store, f"{graph}/crm", "ASK { [] crm:P14_carried_out_by [] }") == ["true"]
    assert answer(cli, store, f"{graph}/topicmap", "ASK { [] a tm:TopicMap }") == ["true"]
    assert answer(cli, store, graph, "ASK { [] a tm:TopicMap }") == ["false"]
    assert "dc:title" in answer(cli, store, graph, "CONSTRUCT WHERE { ?s dc:title ?o }")
    report = json.loads(
        cli("validate", "--endpoint", store, "--graph", graph, "--to", "json").stdout
    )
    assert (report["records"], "missing-rights" in {each["rule"] for each in report["rules"]}) == (
        10,
        True,
    )


@pytest.mark.parametrize(
    ("status", "said"),
    [(503, "tried 6 times"), (204, "took only 1 of 3 triples")],
    ids=["breaks off", "drops data"],
)
def test_a_failed_replace_leaves_the_old_graph(cli, proxy, file, graph, status, said):
    dctm.load(records(file, [7, 8]), endpoint=proxy.url, graph=graph)
    proxy.meddle = lambda path, body: path == "/store" and body.count(b"\n") > 1 and (status, b"")
    result = cli(
        "load", records(file, range(3)), "--endpoint", proxy.url, "--graph", graph, "--replace"
    )
    assert (result.exit_code, said in result.stderr) == (2, True)
    cli("convert", "--endpoint", proxy.url, "--graph", graph, "-o", "left.ttl")
    assert titles(dctm.read("left.ttl")) == ['Tåge "7"\n', 'Tåge "8"\n']
    assert "staging" not in cli("query", proxy.url, "SELECT ?g { GRAPH ?g { ?s ?p ?o } }").stdout
