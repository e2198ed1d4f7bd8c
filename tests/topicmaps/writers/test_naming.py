from pathlib import Path

import pytest
from lxml import etree

from tests.samples import EXAMPLE
from tests.topicmaps.maps import tree


@pytest.mark.parametrize(
    ("syntax", "line"),
    [
        ("ctm", "dcterms:creator(iso29111:resource : library:book-2, iso29111:value : tom-varga)"),
        ("ltm", "dcterms:creator(library:book-2 : iso29111:resource, tom-varga : iso29111:value)"),
    ],
)
def test_what_we_write_has_prefixes_and_ids_made_from_names(cli, syntax, line):
    assert line in cli("normalise", EXAMPLE / "library.ttl", "--to", syntax).stdout.splitlines()


@pytest.mark.parametrize("syntax", ["xtm2", "xtm1", "ltm"])
def test_made_ids_never_collide_and_every_reference_resolves(cli, file, syntax):
    text = 'fog - "A" . fog-2 - "B" . <urn:x:1> - "Fog" @<urn:x:only-a-theme> . <#fog-3> - "C" .'
    before = tree(file("a.ctm", text))
    Path("a.ctm").write_text(written := cli("convert", "a.ctm", "--to", syntax).stdout)
    after = etree.fromstring(cli("convert", "a.ctm", "--from", syntax, "--to", "cxtm").stdout_bytes)
    assert len(after.xpath("topic")) == len(before.xpath("topic"))
    if syntax != "ltm":
        xml = etree.fromstring(written.encode())
        references = xml.xpath("//*[local-name() = 'topicRef']/@*")
        assert references
        assert set(references) <= {f"#{each}" for each in xml.xpath("//@id")}
