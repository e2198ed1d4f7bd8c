import pytest

import dctm
from tests.samples import has


def test_a_crosswalk_maps_what_names_cannot(read, file):
    crosswalk = """id = "Nr"
        [prefixes]
        local = "http://example.org/"
        [fields]
        Navn = ["dc:title", { property = "dc:subject", language = "da" }]
        Foto = { property = "dc:creator", role = "pht", split = "/" }
        Hylde = "local:shelf"
        Licens = { property = "dcterms:license", iri = true }
        Type = false
        Gone = "dc:date"
        [constants]
        "dc:type" = "Image"
    """
    text = "nr;NAVN;Foto;Hylde;Licens;Type\n1;Tåge;Marta / Tom;B2;http://example.org/a b;x\n"
    graph, findings = read(text, crosswalk=file("a.toml", crosswalk))
    assert has(
        graph,
        '?r dc:title "Tåge" ; dc:subject "Tåge"@da ; dc:creator "Marta", "Tom" ; :shelf "B2" ; dc:type "Image" ; dcterms:license <http://example.org/a%20b>',
    )
    assert len(graph) == 10
    assert [each.rule for each in findings] == ["unmapped-field", "repaired-iri"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[fields]\nA = ", "line 2|end of document"),
        ('[fields]\nA = "dc:titel"', "DCMI has no property dc:titel"),
        ('[fields]\nA = "x:y"', "no prefix that is declared"),
        ('[fields]\ndc.foo = "dc:title"', "needs quotation marks"),
        ('[fields]\nA = { property = "dc:title", lang = "da" }', "lang is not known"),
        ("[columns]", "columns is not known"),
        ("version = 2", "later dctm"),
    ],
)
def test_a_broken_crosswalk_is_explained(read, file, text, message):
    with pytest.raises(dctm.DctmError, match=rf"a\.toml: .*({message})"):
        read("title\nFog", crosswalk=file("a.toml", text))
