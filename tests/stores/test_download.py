import json

import pytest
import requests

import dctm
from tests.samples import PREFIXES
from tests.stores.inputs import records

pytestmark = pytest.mark.slow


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
