import base64
import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
import requests

import dctm
from dctm.rdf import sparql
from tests import servers
from tests.samples import EXAMPLE, PREFIXES, titles

pytestmark = pytest.mark.slow

TITLE = "<http://purl.org/dc/elements/1.1/title>"


@pytest.fixture(scope="module")
def oxigraph(tmp_path_factory):
    with servers.oxigraph(tmp_path_factory.mktemp("oxigraph")) as url:
        yield url


@pytest.fixture(scope="module")
def virtuoso(tmp_path_factory):
    with servers.virtuoso(tmp_path_factory.mktemp("virtuoso")) as url:
        yield url


@pytest.fixture(params=["oxigraph", "virtuoso"])
def store(request, monkeypatch):
    monkeypatch.setenv("DCTM_USER", "dba")  # Virtuoso's stock account, by Digest
    monkeypatch.setenv("DCTM_PASSWORD", "dba")
    return request.getfixturevalue(request.param)


@pytest.fixture
def graph(request):
    return f"http://example.org/graph/{abs(hash(request.node.name))}"


def records(file, numbers, name="records.nt"):
    lines = [f'<http://example.org/{n}> {TITLE} "Tåge \\"{n}\\"\\n" .\n' for n in numbers]
    return file(name, "".join(lines))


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


def test_blank_nodes_stay_joined_across_pages(cli, virtuoso, graph):
    text = "".join(
        f'<http://example.org/{n}> dc:subject [ rdf:value "{n}" ] .\n' for n in range(6000)
    )
    requests.post(
        f"{virtuoso}-graph-crud-auth",
        (PREFIXES + text).encode(),
        params={"graph": graph},
        auth=requests.auth.HTTPDigestAuth("dba", "dba"),
        headers={"Content-Type": "text/turtle"},
    ).raise_for_status()
    written = cli("convert", "--endpoint", virtuoso, "--graph", graph).stdout
    assert all(
        f'<http://example.org/{n}>\n    dc:subject [ rdf:value "{n}" ]' in written
        for n in range(0, 6000, 99)
    )


def test_a_wrong_password_is_explained_and_not_shown(cli, virtuoso, monkeypatch):
    monkeypatch.setenv("DCTM_USER", "dba")
    monkeypatch.setenv("DCTM_PASSWORD", "hush-hush")
    result = cli("load", EXAMPLE, "--endpoint", virtuoso)
    assert (result.exit_code, "DCTM_PASSWORD" in result.stderr, "hush" in result.stderr) == (
        2,
        True,
        False,
    )


class Proxy(BaseHTTPRequestHandler):
    """Oxigraph, with another store's paths, or behind a password, or failing."""

    def do_POST(self):
        server, body = self.server, self.rfile.read(int(self.headers["Content-Length"]))
        path, _, query = self.path.partition("?")
        status, content = server.meddle(path, body) or (None, b"")
        if path not in server.paths:
            status = 404
        elif self.headers["Authorization"] != server.authorization:
            status = 401
        if not status:
            reply = requests.post(
                f"{server.store}{server.paths[path]}?{query}",
                body,
                headers={n: self.headers[n] for n in ("Content-Type", "Accept")},
            )
            status, content = reply.status_code, server.edit(reply.content)
        self.send_response(status)
        self.send_header("WWW-Authenticate", 'Basic realm="store"')
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def proxy(oxigraph, monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), Proxy) as server:
        server.store, server.url, server.waits = (
            oxigraph,
            f"http://127.0.0.1:{server.server_port}",
            [],
        )
        server.paths = {path: path for path in ("/query", "/update", "/store")}
        server.authorization, server.meddle, server.edit = None, lambda path, body: None, bytes
        monkeypatch.setattr(
            "dctm.io.network.time", type("Time", (), {"sleep": server.waits.append})
        )
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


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


def test_a_store_that_repeats_a_page_is_an_error(cli, proxy, file, graph):
    dctm.load(records(file, range(4)), endpoint=proxy.url, graph=graph)
    row = {name: {"type": "uri", "value": "urn:x:same"} for name in "spo"}
    proxy.meddle = lambda path, body: (
        b"OFFSET" in body and (200, json.dumps({"results": {"bindings": [row]}}).encode())
    )
    result = cli("convert", "--endpoint", proxy.url, "--graph", graph)
    assert (result.exit_code, result.stdout, "it has 4 triples, but gave 1" in result.stderr) == (
        2,
        "",
        True,
    )


@pytest.mark.parametrize(
    ("query", "form"),
    [("PREFIX o: <http://example.org/o#> ASK { ?s o:p ?o }", "ASK"), ("# INSERT later\nselect * {}", "SELECT"),
     ("PREFIX add: <urn:x> PREFIX select-a: <urn:y> CONSTRUCT{}{}", "CONSTRUCT"), ("BASE <urn:select> insert data {}", "INSERT")],
)  # fmt: skip
def test_the_form_of_a_query(query, form):
    assert sparql.form(query) == form
