import socket

import pytest
import rdflib
import requests
from rdflib.plugins.stores.sparqlstore import SPARQLStore
from SPARQLWrapper import JSON, POST, SPARQLWrapper

from tests.samples import has, parse
from tests.web.client import TITLES, ask

pytestmark = pytest.mark.slow


def test_get_and_both_forms_of_post(url):
    replies = [
        ask(url, TITLES, "*/*"),
        requests.post(url + "sparql", {"query": TITLES}),
        requests.post(url + "sparql", TITLES, headers={"Content-Type": "application/sparql-query"}),
    ]
    assert {
        (r.json()["results"]["bindings"][0]["n"]["value"], r.headers["Access-Control-Allow-Origin"])
        for r in replies
    } == {("11", "*")}


def test_other_peoples_clients(url):
    wrapper = SPARQLWrapper(url + "sparql")
    wrapper.setQuery(TITLES)
    assert "<literal" in wrapper.queryAndConvert().toxml()
    wrapper.setMethod(POST)
    wrapper.setReturnFormat(JSON)
    assert wrapper.queryAndConvert()["results"]["bindings"][0]["n"]["value"] == "11"
    graph = rdflib.Graph(SPARQLStore(url + "sparql"), rdflib.graph.DATASET_DEFAULT_GRAPH_ID)
    assert rdflib.Literal("Stormnætter") in set(graph.objects(None, rdflib.DC.title))


def test_the_dataset(url):
    crm, events = "https://w3id.org/dctm/graph/crm", "{ [] crm:P14_carried_out_by [] }"
    answers = [
        ask(url, f"ASK {events}"),
        ask(url, f"ASK FROM <{crm}> {events}"),
        ask(url, f"ASK {{ GRAPH ?from {events} }}"),
        ask(url, f"ASK FROM <urn:x> {events}", **{"default-graph-uri": crm}),
        ask(url, f"ASK {{ GRAPH ?g {events} }}", **{"named-graph-uri": "urn:x"}),
        ask(url, "ASK { [] dc:title ?from }"),
    ]
    assert [each.text.strip() for each in answers] == [
        "false",
        "true",
        "true",
        "true",
        "false",
        "true",
    ]
    description = parse(requests.get(url + "sparql").content, "turtle")
    assert has(description, f"[] <http://www.w3.org/ns/sparql-service-description#name> <{crm}>")
    assert requests.options(url + "sparql").headers["Access-Control-Allow-Headers"]


@pytest.mark.parametrize(
    "query",
    ["SELECT * { SERVICE <URL> { ?s ?p ?o } }", "ASK{sErViCe SILENT<URL>{}}", "ASK { ?s ?p ?o.SERVICE#\n<URL>{} }", "ASK { ?s ?p trueSERVICE <URL> {} }",
     "ASK { FILTER (1<2)SERVICE#>\n<URL>{} }", "ASK { \\u0053ERVICE <URL> {} }", "ASK { FILTER EXISTS { SERVICE <URL> {} } }",
     "LOAD <URL>", "prefix a: <urn:a> insert data { a:a a:a 1 }", "DROP ALL", "SELECT * {} ; DROP ALL"],
)  # fmt: skip
def test_nothing_is_changed_or_fetched(url, query):
    with socket.create_server(("127.0.0.1", 0)) as bait:
        query = query.replace("URL", f"http://127.0.0.1:{bait.getsockname()[1]}/")
        assert ask(url, query).status_code in (400, 403)
        assert requests.post(url + "sparql", {"update": query}).status_code == 403
        bait.setblocking(False)
        with pytest.raises(BlockingIOError):
            bait.accept()


def test_those_words_may_stand_in_strings_and_names(url):
    query = 'PREFIX service: <urn:load> SELECT ?service { BIND ("SERVICE <x> {} DROP ALL" AS ?service) FILTER (service:a != dcmitype:Service) } # LOAD'
    assert ask(url, query).text.split("\r\n")[1] == "SERVICE <x> {} DROP ALL"


def test_a_bad_query_gets_its_position(url):
    reply = ask(url, "SELECT * {\n  ?s ?p }")
    assert (reply.status_code, "line 2, column" in reply.text) == (400, True)


def test_a_comment_names_the_graph_at_the_endpoint_and_on_the_page(url):
    people = "\nASK { [] a crm:E21_Person }"
    assert ask(url, "# Graph: CRM" + people).text.strip() == "true"
    assert ">yes<" in requests.get(url + "query", {"query": "# Graph: CRM" + people}).text
    for path in ("sparql", "query"):
        reply = requests.get(url + path, {"query": "# graph: crn" + people})
        assert (reply.status_code, "no graph crn; choose from dc, crm" in reply.text) == (400, True)
