"""Which input is taken for CIDOC CRM."""

import dctm
from tests.samples import PREFIXES, canonical, has, parse, turtle

RECORDS = """:a dc:title "Fog" ; crm:P1_is_identified_by "inv 7" .
    :b dc:title "Tide" ; crm:P3_has_note "Damp" ."""
MUSEUM = """:o a crm:E22_Human-Made_Object ; crm:P102_has_title [ crm:P190_has_symbolic_content "Lamp" ] .
    :p a crm:E22_Human-Made_Object ; crm:P102_has_title [ crm:P190_has_symbolic_content "Bell" ] ."""


def as_dc(cli, file, *texts, flags=()):
    paths = [file(f"{number}.ttl", PREFIXES + text) for number, text in enumerate(texts)]
    result = cli("convert", *paths, "--model", "dc", "--to", "nt", *flags)
    return parse(result.stdout, "nt"), result.stderr


def test_records_with_titles_keep_every_triple(cli, file):
    graph, said = as_dc(cli, file, RECORDS)
    assert canonical(graph) == canonical(turtle(RECORDS))
    assert "--from-model" not in said


def test_each_file_is_judged_by_itself(cli, file):
    graph, _ = as_dc(cli, file, RECORDS, MUSEUM)
    assert has(graph, f'{RECORDS} :o dc:title "Lamp"')


def test_a_titled_header_does_not_hide_crm(cli, file):
    graph, said = as_dc(cli, file, f':dump dcterms:title "All objects" . {MUSEUM}')
    assert has(graph, ':dump dcterms:title "All objects" . :o dc:title "Lamp"')
    assert "was read as CRM; or use --from-model dc" in said


def test_the_user_settles_a_mixture(cli, file):
    mixture = f"{RECORDS} {MUSEUM}"
    graph, said = as_dc(cli, file, mixture)
    assert canonical(graph) == canonical(turtle(mixture))
    assert "was read as Dublin Core; or use --from-model crm" in said
    graph, said = as_dc(cli, file, mixture, flags=["--from-model", "crm"])
    assert has(graph, ':o dc:title "Lamp"') and "or use" not in said
    graph, _ = as_dc(cli, file, MUSEUM, flags=["--from-model", "dc"])
    assert canonical(graph) == canonical(turtle(MUSEUM))


def test_a_text_that_does_not_come_back_is_counted():
    findings = []
    dctm.from_crm(
        turtle(f'{MUSEUM} :stray crm:P190_has_symbolic_content "Damp" .'), findings=findings
    )
    assert [(each.field, each.value) for each in findings] == [
        ("crm:P190_has_symbolic_content", "Damp")
    ]
