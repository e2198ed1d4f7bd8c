"""Languages, types, formats, rights and subjects."""

import pytest
from rdflib import DC, Literal

import dctm
from tests.samples import canonical, has, needs_shared, rows, shared_files, turtle
from tests.values.samples import cleaned

TYPE, CC = "http://purl.org/dc/dcmitype/", "http://creativecommons.org/licenses/by-nc/4.0/"
DOI = "https://doi.org/10.5555/fog"


@pytest.mark.parametrize(
    ("element", "text", "expected"),
    [
        ("language", "eng", ["en"]),
        ("language", "ger", ["de"]),
        ("language", "en_US", ["en-US"]),
        ("language", "ZH-hant", ["zh-Hant"]),
        ("language", "tgl", ["tl"]),
        ("language", "English (United States)", ["en-US"]),
        ("language", "Dansk; Anglais", ["da", "en"]),
        ("language", "English and Danish", ["da", "en"]),
        ("language", "English summary", ["English summary"]),
        ("language", "jp", ["jp"]),
        ("language", "N/A", []),
        ("language", "xyz", ["xyz"]),
        ("language", "cnr", ["cnr"]),
        ("language", "Greek, Modern (1453-)", ["el"]),
        ("language", "Greek, Ancient", ["grc"]),
        ("language", "Dutch; Flemish", ["nl"]),
        ("language", "French (842-1400)", ["French (842-1400)"]),
        ("language", "Flemish", ["nl-BE"]),
        ("language", "English; Dutch; Flemish; Spanish; Castilian", ["en", "es", "nl"]),
        ("identifier", "doi:doi:10.5555/fog", ["doi:10.5555/fog"]),
        ("identifier", "https://doi.org/https://doi.org/10.5555/fog", [DOI]),
        ("identifier", "DOI: https://doi.org/http://dx.doi.org/10.5555/fog", [DOI]),
        ("identifier", "https://doi.org/doi:10.5555/fog", [DOI]),
        ("identifier", "doi:10.5555/doi:10.1/x", ["doi:10.5555/doi:10.1/x"]),
        ("type", "Still image;", [f"<{TYPE}StillImage>"]),
        ("type", "Image;Text", [f"<{TYPE}Image>", f"<{TYPE}Text>"]),
        ("type", "Photographs", [f"<{TYPE}StillImage>", "Photographs"]),
        (
            "type",
            "info:eu-repo/semantics/doctoralThesis",
            [f"<{TYPE}Text>", "info:eu-repo/semantics/doctoralThesis"],
        ),
        ("type", "Fysisk objekt", [f"<{TYPE}PhysicalObject>", "Fysisk objekt"]),
        ("type", "Model of a book", ["Model of a book"]),
        ("format", "Image/JPG", ["image/jpeg"]),
        ("format", "TIFF; 400 dpi", ["400 dpi", "image/tiff"]),
        ("format", "text/html; charset=utf-8", ["text/html; charset=utf-8"]),
        ("format", "black & white photo; 10 x 8 in.", ["black & white photo; 10 x 8 in."]),
        ("rights", "https://creativecommons.org/licenses/by-nc/4.0/deed.de", [f"<{CC}>"]),
        (
            "rights",
            "https://rightsstatements.org/page/InC/1.0/?language=en",
            ["<http://rightsstatements.org/vocab/InC/1.0/>"],
        ),
        ("rights", f"CC BY-NC ({CC})", [f"<{CC}>", f"CC BY-NC ({CC})"]),
        ("rights", "Unknown", ["Unknown"]),
        (
            "subject",
            "Fog; Tides (ebb; flood) | Rope &amp; Salt;",
            ["Fog", "Rope &amp; Salt", "Tides (ebb; flood)"],
        ),
        ("subject", "Quill, Marta, 1901-1975", ["Quill, Marta, 1901-1975"]),
        ("title", " CafÃ©  by the sea; at dawn ", ["Café by the sea; at dawn"]),
        ("title", "SÃO PAULO", ["SÃO PAULO"]),
        (
            "coverage",
            "name=The Fog; start=1929; end=1939",
            ["1929/1939", "name=The Fog; start=1929; end=1939"],
        ),
    ],
)
def test_other_values(element, text, expected):
    values = cleaned(DC[element], text)
    assert sorted(str(v) if isinstance(v, Literal) else v.n3() for v in values) == sorted(expected)


def test_a_mended_doi_has_a_row_in_the_changes(cli, file, tmp_path):
    doubled = f"https://doi.org/{DOI}"
    text = f'<urn:x:a> <{DC.title}> "Fog" ; <{DC.identifier}> <{doubled}> .'
    cli("build", file("a.ttl", text), "-o", "out", "--only", "graph,changes")
    (row,) = rows(tmp_path / "out/changes.csv")
    assert (row["before"], row["after"], row["rule"]) == (doubled, DOI, "doi")


def test_only_agents_leaves_the_rest_alone():
    rest = ':a dc:date "ca. 1910" ; dc:type "image" ; dc:subject [ a rdf:Bag ; rdf:_1 "A; B" ] '
    graph = dctm.normalise(
        turtle(rest + '; dc:creator [ a rdf:Seq ; rdf:_1 "Quill, Marta" ] .'), only_agents=True
    )
    assert has(graph, rest + '; dcterms:creator [ foaf:name "Marta Quill" ]')


@pytest.mark.slow
@needs_shared
@pytest.mark.parametrize("path", shared_files("corpus/rdf/*") + shared_files("corpus/dkabm/*.xml"))
def test_real_files_lose_nothing_and_normalise_once(cli, tmp_path, path):
    before = dctm.read(path, findings=[])
    if cli("build", path, "-o", "out", "--only", "graph,changes").exit_code == 2:
        assert not any(p.startswith("http://purl.org/dc/") for p in before.predicates())
        return
    after = dctm.read(tmp_path / "out/graph.ttl")
    kept = {
        *map(str, after.objects()),
        *(row["before"].removeprefix("'") for row in rows(tmp_path / "out/changes.csv")),
    }
    assert {str(each) for each in before.objects() if isinstance(each, Literal)} - kept == set()
    assert canonical(dctm.normalise(after, findings=[])) == canonical(after)
