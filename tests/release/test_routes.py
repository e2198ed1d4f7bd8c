"""The routes of db6d2f2, on the build folder and the store that it wrote. The list only grows."""

import shutil

import pytest
import requests

from tests import servers
from tests.samples import RELEASE

pytestmark = pytest.mark.slow

RECORD = "/record?id=oai:prints.example.org:1"
BOARD = "https://authorities.example.org/harbour-board"
TITLES = "SELECT ?title { [] <http://purl.org/dc/elements/1.1/title> ?title }"
CRM = "https://w3id.org/dctm/graph/crm"

# Each address, with the media type of its answer, a text in it, and a text that it leaves out.
ROUTES = [
    ("/", "text/html", "Net lofts", None),
    ("/?q=fog", "text/html", "Fog over", "Net lofts"),
    ("/?page=2", "text/html", "</html>", "Net lofts"),
    ("/?source=prints.example.org", "text/html", "Net lofts", "Tide tables"),
    ("/?type=Image", "text/html", "Fog over", "Net lofts"),
    (f"/?agent={BOARD}", "text/html", "Fog over", "Net lofts"),
    ("/?subject=Harbours", "text/html", "Fog over", "Net lofts"),
    ("/?date=1930", "text/html", "Fog over", "Net lofts"),
    (RECORD, "text/html", "Marta Quill", "Net lofts"),
    (f"{RECORD}&format=ttl", "text/turtle", "Fog over", None),
    (f"{RECORD}&format=nt", "application/n-triples", "Fog over", None),
    (f"{RECORD}&format=jsonld", "application/ld+json", "Fog over", None),
    (f"{RECORD}&format=rdfxml", "application/rdf+xml", "Fog over", None),
    (f"/agent?id={BOARD}", "text/html", "Fog over", "Net lofts"),
    ("/subject?id=Harbours", "text/html", "Fog over", "Net lofts"),
    (f"/query?query={TITLES}", "text/html", "Net lofts", None),
    ("/query?saved=top-creators", "text/html", "Marta Quill", None),
    ("/report", "text/html", "Agent given only as text", None),
    ("/findings.csv", "text/csv", "literal-agent", None),
    ("/sparql", "text/turtle", "service-description", None),
    (f"/sparql?query={TITLES}", "application/sparql-results+json", "Net lofts", None),
    (f"/sparql?query={TITLES}&default-graph-uri={CRM}", "application/sparql-results+json", "bindings", "Net lofts"),
    (f"/sparql?query=SELECT ?g {{ GRAPH ?g {{}} }}&named-graph-uri={CRM}", "application/sparql-results+json", CRM, "graph/dc"),
]  # fmt: skip


@pytest.fixture(scope="module", params=["build", "store"])
def url(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("served")
    shutil.copytree(RELEASE / "build", folder / "build")
    shutil.unpack_archive(RELEASE / "store.zip", folder / "store")
    url, running = servers.dctm(folder, request.param)
    with running as process:
        yield url.rstrip("/")
        process.terminate()
        process.wait(30)


def test_each_route_answers(url):
    for address, media_type, present, absent in ROUTES:
        reply = requests.get(url + address)
        assert (reply.status_code, address) == (200, address)
        assert reply.headers["Content-Type"].startswith(media_type), address
        assert present in reply.text, address
        assert not absent or absent not in reply.text, address


def test_the_endpoint_takes_both_forms_of_post_from_any_origin(url):
    direct = {"Content-Type": "application/sparql-query"}
    for reply in (
        requests.post(f"{url}/sparql", {"query": TITLES}),
        requests.post(f"{url}/sparql", TITLES, headers=direct),
    ):
        assert len(reply.json()["results"]["bindings"]) == 4
        assert reply.headers["Access-Control-Allow-Origin"] == "*"
