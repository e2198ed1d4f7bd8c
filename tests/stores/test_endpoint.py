import base64

import pytest

import dctm
from dctm.rdf import sparql
from tests.samples import EXAMPLE
from tests.stores.inputs import records

pytestmark = pytest.mark.slow


def test_a_wrong_password_is_explained_and_not_shown(cli, virtuoso, monkeypatch):
    monkeypatch.setenv("DCTM_USER", "dba")
    monkeypatch.setenv("DCTM_PASSWORD", "hush-hush")
    result = cli("load", EXAMPLE, "--endpoint", virtuoso)
    assert (result.exit_code, "DCTM_PASSWORD" in result.stderr, "hush" in result.stderr) == (
        2,
        True,
        False,
    )


@pytest.mark.parametrize(
    ("given", "paths"),
    [
        ("/ds", {"/ds/sparql": "/query", "/ds/update": "/update", "/ds/data": "/store"}),
        (
            "/repositories/r",
            {
                "/repositories/r": "/query",
                "/repositories/r/statements": "/update",
                "/repositories/r/rdf-graphs/service": "/store",
            },
        ),
        ("/query", {"/query": "/query", "/update": "/update"}),
    ],
    ids=["Fuseki's paths", "GraphDB's paths", "only Update"],
)
def test_the_services_are_found(proxy, file, graph, given, paths):
    proxy.paths = paths
    assert dctm.load(
        records(file, range(3)), endpoint=proxy.url + given, graph=graph, replace=True
    ) == {graph: 3}


@pytest.mark.parametrize(
    ("name", "header"),
    [("DCTM_TOKEN", "Bearer aben"), ("DCTM_USER", "Basic " + base64.b64encode(b"aben:").decode())],
)
def test_bearer_and_basic(cli, proxy, file, graph, monkeypatch, name, header):
    proxy.authorization = header
    assert cli("load", records(file, [1]), "--endpoint", proxy.url, "--graph", graph).exit_code == 2
    monkeypatch.setenv(name, "aben")
    assert cli("load", "records.nt", "--endpoint", proxy.url, "--graph", graph).exit_code == 0


def test_a_busy_store_is_tried_again(proxy, file, graph):
    proxy.meddle = lambda path, body: path == "/store" and len(proxy.waits) < 3 and (503, b"")
    assert (dctm.load(records(file, [1]), endpoint=proxy.url, graph=graph), proxy.waits) == (
        {graph: 1},
        [0.5, 1, 2],
    )


@pytest.mark.parametrize(
    ("query", "form"),
    [("PREFIX o: <http://example.org/o#> ASK { ?s o:p ?o }", "ASK"), ("# INSERT later\nselect * {}", "SELECT"),
     ("PREFIX add: <urn:x> PREFIX select-a: <urn:y> CONSTRUCT{}{}", "CONSTRUCT"), ("BASE <urn:select> insert data {}", "INSERT")],
)  # fmt: skip
def test_the_form_of_a_query(query, form):
    assert sparql.form(query) == form
