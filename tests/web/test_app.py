import socket
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
import rdflib
import requests
from rdflib.plugins.stores.sparqlstore import SPARQLStore
from selenium.webdriver import Keys
from SPARQLWrapper import JSON, POST, SPARQLWrapper

import dctm
from dctm.web.indexing import source_of
from tests import servers
from tests.samples import PREFIXES, ROOT, has, on_a_phone, parse

pytestmark = pytest.mark.slow

MARKUP = """<javascript:alert(1)> dc:title "<script>alert(1)</script> Skumring" ; dc:identifier "javascript:alert(2)" ;
    dc:creator "<img src=x onerror=alert(3)>" ; dc:relation <javascript:alert(4)> ; dc:subject "\\"><b>bold" ."""
TITLES = "SELECT (COUNT(*) AS ?n) { [] dc:title [] }"
ENDLESS = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l . ?m ?o ?p }"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("served")
    (folder / "markup.ttl").write_text(PREFIXES + MARKUP)
    dctm.build([ROOT / "examples/sectors", folder / "markup.ttl"], folder / "out")
    return folder


def serving(folder, name):
    return servers.dctm(folder, name, "--timeout", "2", "--max-size", "0.2")


@pytest.fixture(scope="module")
def server(folder):
    url, running = serving(folder, "out")
    with running as process:
        yield url, psutil.Process(process.pid)
        process.terminate()
        assert process.wait(30) == 0


@pytest.fixture
def url(server):
    return server[0]


def ask(url, query, accept="text/csv", **parameters):
    return requests.get(url + "sparql", {"query": query, **parameters}, headers={"Accept": accept})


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


@pytest.mark.parametrize(
    ("query", "accept", "expected"),
    [
        (TITLES, "text/csv;q=0.2, text/tab-separated-values", "text/tab-separated-values"),
        (TITLES, "text/html, application/xml;q=0.9, */*;q=0.8", "application/xml"),
        ("DESCRIBE <urn:x>", "*/*", "text/turtle"),
        ("DESCRIBE <urn:x>", "application/ld+json", "application/ld+json"),
        (TITLES, "image/png", "text/plain"),
    ],
)
def test_content_negotiation(url, query, accept, expected):
    reply = ask(url, query, accept)
    assert (reply.headers["Content-Type"].partition(";")[0], reply.status_code) == (
        expected,
        406 if accept == "image/png" else 200,
    )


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


def test_a_query_past_a_limit_is_stopped_while_others_are_served(server):
    url, process = server
    with ThreadPoolExecutor() as threads:
        endless = threads.submit(ask, url, ENDLESS)
        assert (ask(url, TITLES).ok, requests.get(url).ok) == (True, True)
        assert (
            endless.result().status_code,
            "stopped at the limit of 2 s" in endless.result().text,
        ) == (503, True)
    assert all(each.cpu_percent(0.1) < 50 for each in process.children())
    assert ask(url, "SELECT * { ?a ?b ?c . ?d ?e ?f }").status_code == 413


def test_it_listens_only_on_loopback(server):
    assert {each.laddr.ip for each in server[1].net_connections() if each.status == "LISTEN"} == {
        "127.0.0.1"
    }


def heading(browser):
    return browser.find_element("tag name", "h1").text


def follow(browser, text):
    browser.get(browser.find_element("partial link text", text).get_attribute("href"))
    assert on_a_phone(browser)
    return browser.find_element("tag name", "main").text


def test_from_a_search_by_keyboard_to_a_record_and_its_agent(url, browser):
    browser.get(url)
    assert heading(browser) == "10 records"
    browser.switch_to.active_element.send_keys(Keys.TAB * 3)
    field = browser.switch_to.active_element
    assert field.get_attribute("name") == "q"
    field.send_keys("ORBAEK fyret" + Keys.ENTER)
    browser.implicitly_wait(5)
    browser.find_element("xpath", "//h1[contains(., 'ORBAEK')]")
    browser.implicitly_wait(0)
    assert heading(browser).startswith("2 records")
    assert all(
        facet in browser.find_element("tag name", "aside").text
        for facet in ("Source", "Type", "Agent", "Subject", "Date")
    )
    assert follow(browser, "1930s").startswith("1 record")
    assert follow(browser, "Fyret i storm").startswith("Part of Orbæk Fyr")
    assert (
        browser.find_element("link text", "See the original record").get_attribute("href")
        == "https://museum.example.org/foto/1"
    )
    agent = follow(browser, "Ingrid Sandvig")
    assert all(
        each in agent
        for each in ("4 records", "Fyrpasserens journaler", "Et liv ved fyret", "Photographer")
    )
    assert "2 parts" in follow(browser, "Et liv ved fyret")
    assert "2 records" in follow(browser, "fyrtårne")


def test_the_query_page_and_the_report(url, browser):
    browser.get(url + "query")
    assert "Ingrid Sandvig 4" in follow(browser, "The creators with")
    assert "Birth of Ingrid Sandvig" in follow(browser, "All about one person")
    browser.get(url + "report")
    assert heading(browser) == "Quality report"


def test_markup_stays_text(url, browser):
    browser.get(url + "?q=skumring")
    for step in ("Skumring", "bold"):
        assert "<script>alert(1)</script>" in follow(browser, step)
        assert browser.find_elements("css selector", "script, img, b, a[href^=javascript]") == []


@pytest.mark.parametrize(
    "page", ["?q=storm", "record?id=javascript:alert(1)", "subject?id=fyrt%C3%A5rne"]
)
def test_each_page_is_also_rdf(url, page):
    negotiated = parse(
        requests.get(url + page, headers={"Accept": "application/rdf+xml"}).content, "xml"
    )
    assert has(negotiated, "[] dc:title []")
    assert len(parse(requests.get(f"{url}{page}&format=ttl").content, "turtle")) == len(negotiated)


@pytest.mark.parametrize(
    ("page", "status"),
    [
        ('?q=" OR NEAR(*', 200),
        ("?q=%00&page=-1&date=x", 200),
        ("?page=99999999", 200),
        ("record?id=no", 404),
        ("?format=doc", 400),
    ],
)
def test_odd_addresses(url, page, status):
    assert requests.get(url + page).status_code == status


def test_a_store_is_served_too(folder):
    dctm.load(folder / "out", store=folder / "store")
    url, running = serving(folder, "store")
    with running as process:
        assert (
            "Fyret i storm" in requests.get(url + "?q=storm").text,
            requests.get(url + "report").ok,
        ) == (True, True)
        process.terminate()
        process.wait(30)


@pytest.mark.parametrize(
    ("subject", "identifier", "source"),
    [("<oai:a.example:1>", '"https://b.example/1"', "a.example"), ("<urn:uuid:1>", '"https://b.example/1"', "b.example"), ("<urn:uuid:1>", '"urn:isbn:1"', "")],
)  # fmt: skip
def test_the_source_of_a_record_that_names_none(subject, identifier, source):
    assert source_of(subject, {f"<{rdflib.DC.identifier}>": [identifier]}) == source
