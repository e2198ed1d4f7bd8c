import pytest
from lxml import etree
from rdflib import DC, Literal

import dctm
from tests.samples import PREFIXES, ROOT, SHARED, canonical, has, needs_shared, shared_files, turtle

TODAY = {
    "dkabm": "http://biblstandard.dk/abm/namespace/dkabm/",
    "ac": "http://biblstandard.dk/ac/namespace/",
    "dkdcplus": "http://biblstandard.dk/abm/namespace/dkdcplus/",
}
PAPER = {name: f"http://www.bs.dk/standards/#{name}" for name in TODAY}
FIELDS = """<ac:identifier>17|7004</ac:identifier><ac:source>Orbæk</ac:source><dc:title>Tåge</dc:title>
<dc:creator xsi:type="dkdcplus:aut">Marta Quill</dc:creator><dc:creator xsi:type="oss:sort">Quill, Marta</dc:creator>
<dc:subject xsi:type="dkdcplus:DK5">99.4</dc:subject><dkdcplus:version>2. udgave</dkdcplus:version>
<dc:type xsi:type="dkdcplus:BibDK-Type">Bog</dc:type><dc:language xsi:type="dkdcplus:spoken">dan</dc:language>"""
ARCHIVE = """:a dc:title "Logs" ; dkdcplus:preferredName "Orbæk Sogneråd" ; dkdcplus:alternativeName "Orbæk Kommune" ;
    dkdcplus:actPeriod "start=1842; end=1970;"^^dcterms:Period ; dkdcplus:version "2" ; ac:identifier "1" ; ac:source "Orbæk" ;
    dc:type "Samling" ; dc:subject [ dcam:memberOf dkdcplus:SRKM ; rdf:value "G 6" ] ."""


def dkabm(namespaces, name="record"):
    more = {
        "dc": str(DC),
        "oss": "http://oss.dbc.dk/ns/osstypes",
        "xsi": "http://www.w3.org/2001/XMLSchema-instance",
    }
    declared = " ".join(f'xmlns:{p}="{iri}"' for p, iri in (namespaces | more).items())
    return f"<envelope {declared}><hits>1</hits><dkabm:{name}>{FIELDS}</dkabm:{name}></envelope>"


def test_roles_schemes_and_sort_forms(read):
    graph, findings = read(dkabm(TODAY))
    assert list(graph.objects(None, DC.creator)) == [Literal("Marta Quill")]
    assert [each.field for each in findings] == ["envelope/hits"]
    assert has(dctm.normalise(graph), """?r dcterms:creator ?q ; marcrel:aut ?q ; dc:type dcmitype:Text ;
        dc:subject [ dcam:memberOf dkdcplus:DK5 ] . ?q rdf:value "Marta Quill", "Quill, Marta" """)  # fmt: skip


def test_the_papers_namespaces_give_the_same(read):
    assert canonical(read(dkabm(PAPER, "metadata"))[0]) == canonical(read(dkabm(TODAY))[0])


def test_what_is_written_is_read_back(read, tmp_path):
    graph, _ = read(dkabm(TODAY))
    dctm.write(graph, tmp_path / "out.xml", syntax="dkabm")
    assert canonical(read((tmp_path / "out.xml").read_bytes())[0]) == canonical(graph)


def test_an_agent_is_written_with_its_names_and_period(cli, file):
    cli("normalise", file("a.ttl", PREFIXES + ARCHIVE), "-o", "b.ttl")
    written = cli("convert", "b.ttl", "--to", "dkabm").stdout
    assert "<dkdcplus:preferredName>Orbæk Sogneråd<" in written
    assert '<dkdcplus:actPeriod xsi:type="dcterms:Period">start=1842; end=1970;<' in written


def test_the_terms_survive_a_topic_map():
    graph = turtle(ARCHIVE)
    assert canonical(dctm.from_topic_map(dctm.to_topic_map(graph))) == canonical(graph)


@pytest.mark.parametrize(
    ("old", "new", "rule"),
    [
        ("Logs", "Logs", None),
        ('ac:source "Orbæk"', 'dc:source "Orbæk"', "missing-origin"),
        ("dkdcplus:version", "dcterms:audience", "not-dkabm"),
        ('"start=1842; end=1970;"^^dcterms:Period', '"long ago"', "dkabm-scheme"),
        ("dkdcplus:SRKM", "dcterms:LCSH", "dkabm-scheme"),
        ("Samling", "Ting", "dkabm-scheme"),
        ("dkdcplus:preferredName", "dc:creator", "stray-name-detail"),
    ],
)
def test_the_profile(old, new, rule):
    found = {
        each.rule
        for each in dctm.validate(turtle(ARCHIVE.replace(old, new)), profile="dkabm").findings
    }
    assert found - {"missing-date"} == {rule} - {None}


AWKWARD = """:a dc:title "Fog"@en ; dcterms:license :l ; dcterms:created "1931?"^^dcterms:W3CDTF, "1931"^^xsd:gYear ; marcrel:fmo "Tom" ;
    dc:identifier "x"^^dkdcplus:ISBN, "a b%"^^dcterms:URI ; dc:type [ dcam:memberOf dcterms:DCMIType ; rdf:value "Book"@en ] ; :own 1 ."""


@needs_shared
@pytest.mark.parametrize("command", ["convert", "normalise"])
@pytest.mark.parametrize(
    "path",
    [
        None,
        ROOT / "examples/sectors",
        SHARED / "corpus/dkabm",
        *shared_files("corpus/lido"),
        *shared_files("corpus/marc/marc21/dnb*"),
    ],
)
def test_what_is_written_is_valid_against_the_schema(cli, file, command, path):
    cli(command, path or file("a.ttl", PREFIXES + AWKWARD), "-o", "graph.ttl")
    cli("convert", "graph.ttl", "--to", "dkabm", "-o", "out.xml")
    etree.XMLSchema(file=SHARED / "corpus/reference/dkabm-xsd/dkabm.xsd").assertValid(
        etree.parse("out.xml")
    )


def test_a_place_of_publication_is_not_written_as_a_contributor(cli, file):
    path = file("a.ttl", PREFIXES + ':a dc:title "Fog" ; marcrel:pup "Orbeck" .')
    result = cli("convert", path, "--to", "dkabm")
    assert "Orbeck" not in result.stdout and "marcrel:pup (1)" in result.stderr
