import csv
import json

import pytest
from rdflib import DC

import dctm
from tests.samples import NAMESPACES, SHARED, has, needs_shared, oai, rdfxml, titles, zipped


def records(graph):
    return sorted(sorted(map(str, graph.objects(subject))) for subject in set(graph.subjects()))


T, C, R = (f"<dc:{name}>{{}}</dc:{name}>".format for name in ("title", "creator", "rights"))


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (T("A") + C("M"), [["A", "M"]]),
        (
            f"<hits>2</hits><hit><data>{T('A')}</data></hit><hit><data>{T('B')}{C('M')}</data></hit>",
            [["A"], ["B", "M"]],
        ),
        (f"<main>{T('A')}{C('M')}</main><admin>{R('Free')}</admin>", [["A", "Free", "M"]]),
        (f"<names><name>{C('M')}</name><name>{C('T')}</name></names>{T('A')}", [["A", "M", "T"]]),
        (f"<book>{T('A')}</book><map>{T('B')}</map><film>{T('C')}</film>", [["A"], ["B"], ["C"]]),
        (
            f"<page><r>{T('A')}</r></page><page><r>{T('B')}</r><r>{T('C')}</r></page>",
            [["A"], ["B"], ["C"]],
        ),
        (f"{T('Feed')}<item>{T('A')}</item><item>{T('A')}</item>", [["A"], ["A"], ["Feed"]]),
    ],
)
def test_a_record_is_what_repeats(read, body, expected):
    assert records(read(f"<all {NAMESPACES}>{body}</all>")[0]) == expected


def test_language_is_inherited_and_schemes_are_kept_in_any_wrapper(read):
    date = '<dc:date xsi:type="dcterms:W3CDTF" xml:lang="">1931</dc:date>'
    graph, findings = read(f'<a {NAMESPACES} xml:lang="da"><b>{T("Tåge")}{date}</b></a>')
    assert has(graph, '?r dc:title "Tåge"@da ; dc:date "1931"^^dcterms:W3CDTF')
    assert findings == []


@pytest.mark.parametrize(
    ("template", "record"),
    [
        (f"<all {NAMESPACES}>\n{{}}\n</all>", "<item>{}</item>"),
        (rdfxml("{}"), "<rdf:Description>{}</rdf:Description>"),
    ],
)
def test_a_broken_record_costs_that_record_alone(read, template, record):
    graph, findings = read(
        template.format(
            "\n".join(
                record.format(T(each)) for each in ("A" * 70, "B" * 70, "<i>C", "D", "E <", "F")
            )
        )
    )
    assert [title[0] for title in titles(graph)] == list("ABDF")
    assert [(each.rule, each.line) for each in findings] == [("unreadable", 4), ("unreadable", 6)]


DSPACE = {
    "archive": '<dublin_core><dcvalue element="title" qualifier="none" language="en_GB">Fog</dcvalue><dcvalue element="contributor" qualifier="author">Marta</dcvalue></dublin_core>',
    "dim": '<dim xmlns="http://www.dspace.org/xmlns/dspace/dim"><field mdschema="dc" element="title" lang="en_GB">Fog</field><field mdschema="dc" element="contributor" qualifier="author">Marta</field></dim>',
    "xoai": '<metadata xmlns="http://www.lyncode.com/xoai"><element name="dc"><element name="title"><element name="en_GB"><field name="value">Fog</field></element></element><element name="contributor"><element name="author"><element name="none"><field name="value">Marta</field></element></element></element></element></metadata>',
}


@pytest.mark.parametrize("kind", DSPACE)
@pytest.mark.parametrize("in_oai", [False, True])
def test_dspaces_own_formats(read, kind, in_oai):
    text = DSPACE[kind].replace("<dublin_core>", '<dublin_core xmlns="">')
    record = (
        f"<record><header><identifier>a:a</identifier></header><metadata>{text}</metadata></record>"
    )
    graph, _ = read(oai(record) if in_oai else text)
    assert has(graph, '?r dc:title "Fog"@en-GB ; dc:creator "Marta"')
    assert len(graph) == 2


def test_the_files_of_a_dspace_item_are_one_record(file):
    for item in ("item_1", "item_2"):
        file(f"saf/{item}/dublin_core.xml", DSPACE["archive"])
        file(f"saf/{item}/contents", "fog.pdf\tbundle:ORIGINAL\n")
    terms = file(
        "saf/item_2/metadata_dcterms.xml",
        '<dublin_core schema="dcterms"><dcvalue element="issued">1931</dcvalue></dublin_core>',
    )
    assert records(dctm.read(terms.parent.parent, findings=[])) == [
        ["1931", "Fog", "Marta"],
        ["Fog", "Marta"],
    ]


PACKAGES = {
    "2": '<dc:creator opf:role="ill">Marta</dc:creator><dc:date opf:event="modification">2020</dc:date>',
    "3": '<dc:creator id="c">Marta</dc:creator><meta refines="#c" property="role">ill</meta><meta property="dcterms:modified">2020</meta>',
}


@pytest.mark.parametrize("version", PACKAGES)
def test_an_epub_gives_its_package_with_roles(read, version):
    namespaces = f'xmlns="http://www.idpf.org/2007/opf" xmlns:opf="http://www.idpf.org/2007/opf" {NAMESPACES}'
    package = f"<package {namespaces}><metadata>{T('Fog')}{PACKAGES[version]}</metadata><manifest/></package>"
    epub = {
        "mimetype": "application/epub+zip",
        "META-INF/container.xml": "<container/>",
        "book/a.opf": package,
        "book/1.xhtml": "<html/>",
    }
    for content in (package, zipped(epub)):
        graph, findings = read(content)
        assert has(
            graph,
            '?r dc:title "Fog" ; dc:creator "Marta" ; <http://id.loc.gov/vocabulary/relators/ill> "Marta" ; dcterms:modified "2020"',
        )
        assert (len(graph), findings) == (4, [])


def test_a_web_page_in_every_spelling(read):
    page = """<!DOCTYPE html><HTML><head><meta charset="iso-8859-2">
        <link rel="schema.T" href="http://purl.org/dc/terms/"><base href="http://example.org/">
        <META NAME="DC.Title" LANG="cs" CONTENT="Mlha &amp; déšť"><meta name=dc:creator content=Marta>
        <meta name="DC.Date.Created" scheme="W3C-DTF" content="1931"><meta name="T.abstract" content="Short">
        <meta property="dcterms:subject" scheme="DCTERMS.LCSH" content="Fog"><meta name="keywords" content="no">
        <link rel="DCTERMS.isPartOf stylesheet" href="set"><meta name="DC.Type" content="">
        </head><body><div><p><meta property="dc:title" content="Another thing">"""
    graph, findings = read(page.encode("iso-8859-2"))
    pattern = """?r dc:title "Mlha & déšť"@cs ; dc:creator "Marta" ; dcterms:created "1931"^^dcterms:W3CDTF ;
        dcterms:abstract "Short" ; dcterms:subject [ dcam:memberOf dcterms:LCSH ] ; dcterms:isPartOf :set"""
    assert has(graph, pattern)
    assert (len(graph), findings) == (8, [])


def test_a_remote_context_can_be_supplied(read, file):
    context = file("context.json", json.dumps({"@context": {"title": DC.title}}))
    text = json.dumps(
        {"@context": ["https://example.org/context", {"id": "@id"}], "id": "a:a", "title": "Fog"}
    )
    assert titles(read(text, context=context)[0]) == ["Fog"]
    with pytest.raises(
        dctm.DctmError, match=r"save https://example.org/context and pass it as --context"
    ):
        read(text)


def test_omeka_s_needs_no_context(read):
    item = {
        "@context": "https://example.org/api-context",
        "@id": "http://example.org/1",
        "o:thumbnail": None,
        "dcterms:title": [
            {"type": "literal", "property_id": 1, "@value": "Fog", "@language": "en"}
        ],
        "dcterms:license": [{"type": "uri", "@id": "http://example.org/free", "o:label": "Free"}],
        "local:shelf": [{"@value": "B2"}],
    }
    graph, findings = read(json.dumps([item]))
    assert has(graph, '<http://example.org/1> dcterms:title "Fog"@en ; dcterms:license :free')
    assert ["local:shelf" in each.message for each in findings] == [True]


@pytest.mark.parametrize(
    ("name", "content", "looks_like", "status"),
    [
        (
            "a.ttl",
            '<a:a> <http://xmlns.com/foaf/0.1/name> "Marta" .',
            "RDF with no Dublin Core in it, but foaf:name",
            1,
        ),
        ("a.ttl", "@prefix a: <a:> .", "no statements", 2),
        ("a.xml", f"<a {NAMESPACES}><b>1</b></a>", "has no such element", 2),
        (
            "a.xml",
            '<mods xmlns="http://www.loc.gov/mods/v3"><a/></mods>',
            "root <mods> (http://www.loc.gov/mods/v3)",
            2,
        ),
        ("a.csv", "title,creator\n", "no rows", 2),
    ],
)
def test_a_file_without_dublin_core_is_never_a_success(
    cli, file, name, content, looks_like, status
):
    result = cli("convert", file(name, content))
    assert result.exit_code == status
    assert looks_like in result.stderr


def test_in_a_folder_what_is_not_metadata_is_skipped_and_counted(cli, file):
    others = {
        "index.html": "<html></html>",
        "build.xml": "<project></project>",
        "sums.csv": "a,b\n1,2",
        "scan.png": b"\x89PNG",
    }
    for name, content in (others | {"records.csv": "title\nFog"}).items():
        file(f"in/{name}", content)
    result = cli("convert", "in")
    assert result.exit_code == 0
    assert "skipped 4 files" in result.stderr


def _samples():
    if not SHARED.is_dir():
        return []
    with (SHARED / "corpus/SOURCES.tsv").open(encoding="utf-8") as sources:
        rows = list(csv.DictReader(sources, delimiter="\t", quoting=csv.QUOTE_NONE))
    return [
        pytest.param(row, id=row["file"])
        for row in rows
        if row["file"].startswith(("csv/", "html/", "xml/", "oai/", "rdf/"))
        and row["records"] != "0"
    ]


@pytest.mark.slow
@needs_shared
@pytest.mark.parametrize("sample", _samples())
def test_each_real_sample_gives_its_count_of_records(tmp_path, sample):
    path = SHARED / "corpus" / sample["file"]
    counts = dctm.build(path, tmp_path / "out", only=["agents"], findings=[])["counts"]
    if "subjects with a DC title" in sample["quirk"]:  # which is not quite what a record is
        graph = dctm.read(path, findings=[])
        assert len({s for s, p, _ in graph if p.endswith("/title") and "purl.org/dc/" in p}) == int(
            sample["records"]
        )
    else:
        assert counts["records"] + counts["deleted_records"] + counts["superseded_records"] == int(
            sample["records"]
        )
