from pathlib import Path

import dctm
from tests.samples import cxtm, has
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
