"""DSpace's notes on who submitted and approved an item are in no output, whatever holds them."""

import json
from pathlib import Path

import pytest
from rdflib import DC, DCTERMS

import dctm
from tests.samples import PREFIXES, contents, oai, record, turtle

NOTES = [
    "Submitted by Marta Quill (mquill@example.org) on 2019-03-04T10:00:00Z No. of bitstreams: 1",
    "Approved for entry into archive by Marta Quill on 2019-03-05T09:00:00Z (GMT)",
    "Made available in DSpace on 2019-03-05T09:00:01Z (GMT). No. of bitstreams: 1 mquill.pdf",
    "Item withdrawn by Marta Quill (mquill@example.org) on 2020-01-01T00:00:00Z",
]
GIFT = "Given by the harbour board in 1952."


def dublin_core(*notes):
    values = "".join(
        f'<dcvalue element="description" qualifier="provenance">{each}</dcvalue>' for each in notes
    )
    return f'<dublin_core schema="dc"><dcvalue element="title">Fog</dcvalue>{values}</dublin_core>'  # fmt: skip


FORMATS = {
    "a.xml": dublin_core(*NOTES, GIFT),
    "a.csv": f'dc.title,dc.description.provenance[en]\nFog,"{"||".join([*NOTES, GIFT])}"\n',
    "oai.xml": oai(record("oai:x:1", "<dc:title>Fog</dc:title>" + "".join(f"<dc:description>{each}</dc:description>" for each in [*NOTES, GIFT]))),
    "a.ttl": PREFIXES + f':a dc:title "Fog" ; dcterms:provenance {", ".join(map(json.dumps, [*NOTES, GIFT]))} .',
}  # fmt: skip


@pytest.mark.parametrize("name", FORMATS)
def test_no_file_of_a_build_and_no_message_has_them(cli, file, name):
    result = cli("build", file(name, FORMATS[name]), "-o", "out")
    written = b"".join(contents("out").values()).decode() + result.output
    assert (result.exit_code, GIFT in written, "quill" in written.lower()) == (0, True, False)
    assert "4 private values left out; --include-private keeps them" in result.stderr
    (entry,) = json.loads(Path("out/report.json").read_text())["not_read"]
    assert (entry["rule"], entry["count"], entry["example"]) == ("private-value", 4, None)


@pytest.mark.parametrize("name", FORMATS)
def test_they_are_kept_on_request_under_the_same_iri(read, name):
    (public, _), (whole, findings) = (read(FORMATS[name], name, include_private=each) for each in (False, True))  # fmt: skip
    assert ({str(value) for _, _, value in whole - public}, findings) == (set(NOTES), [])


def test_a_build_that_has_them_is_read_and_loaded_whole(cli, file):
    cli("build", file("a.xml", dublin_core(*NOTES)), "-o", "out", "--include-private")
    graph = dctm.read("out")
    assert len(set(graph.objects(None, DCTERMS.provenance))) == len(NOTES)
    assert set(dctm.normalise(graph)) == set(graph)
    assert "mquill" in cli("query", "out", "SELECT * { ?s ?p ?o }").stdout


def test_a_graph_is_built_without_them(tmp_path):
    dctm.build(turtle(FORMATS["a.ttl"]), tmp_path / "out")
    assert b"quill" not in b"".join(contents(tmp_path / "out").values()).lower()


def test_a_curators_description_that_starts_alike_stays(read):
    texts = ["Submitted by the author for the degree of MA.", "Ask at archive@example.org."]
    fields = "".join(f"<dc:description>{each}</dc:description>" for each in texts)
    graph, findings = read(oai(record("oai:x:1", fields)))
    assert ({str(each) for each in graph.objects(None, DC.description)}, findings) == (
        set(texts),
        [],
    )


def test_leaving_them_out_never_changes_the_exit_status(cli, file):
    text = (
        ':a dc:title "A" ; dc:identifier "7" ; dc:date "1900" ; dc:type "Text" ; dc:rights "Free"'
    )
    path = file("a.ttl", f'{PREFIXES}{text} ; dc:description "{NOTES[0]}" .')
    result = cli("validate", path, "--fail-on", "info")
    assert (result.exit_code, "private-value" in result.stdout) == (0, True)
