from pathlib import Path

import dctm
from tests.samples import cxtm, has, parse
from tests.topicmaps.maps import CTM


def test_a_map_survives_its_rdf_form(cli, file):
    path = file("a.ctm", CTM)
    cli("convert", path, "--model", "topicmap", "-o", "a.ttl")
    # The ids lie under the first file's address, so the copy takes that file's name.
    assert cxtm(file("copy/a.ctm", Path("a.ttl").read_text()), "--from", "ttl") == cxtm(path)
    assert has(
        dctm.read("a.ttl"),
        '?marta tm:occurrence [ tm:value ?height ] FILTER (STR(?height) = "01.70")',
    )


def test_an_identifier_that_is_no_iri_gives_a_valid_node(cli, file):
    tm = "https://w3id.org/dctm/tm#"
    text = f'[] a <{tm}TopicMap> . [] <{tm}itemIdentifier> "" . [] <{tm}itemIdentifier> "#a b" .'
    result = cli("convert", file("a.ttl", text), "--model", "topicmap", "--to", "nt")
    assert sorted(map(str, parse(result.stdout, "nt").objects())) == ["", "#a b", f"{tm}TopicMap"]
