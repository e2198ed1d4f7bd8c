"""What a source or a crosswalk marks as private is in no output and no finding."""

import pytest
from rdflib import DC

import dctm
from tests.readers.crosswalked.samples import counted, ead, harvested, marc, marcxml, values
from tests.samples import has, titles

DELETED = "00000dam a2200000   4500"


def check(path, **options):
    """Hold that SECRET is only there when asked for, and that no IRI depends on that."""
    findings, kept_findings = [], []
    graph = dctm.read(path, findings=findings, **options)
    kept = dctm.read(path, include_private=True, findings=kept_findings, **options)
    assert "SECRET" not in f"{list(graph)} {findings} {list(map(str, findings))}"
    assert "SECRET" in f"{list(kept)} {list(map(str, kept_findings))} {kept_findings}"
    assert counted(findings, "private-value")
    assert not counted(kept_findings, "private-value")
    assert [each for each in findings if each.severity == "violation"] == []
    for record, title in graph.subject_objects(DC.title):
        assert (record, DC.title, title if title[0] != "[" and "," not in title else None) in kept
    return graph


INTERNAL = 'audience="internal"'
PAPERS = "<did><unittitle>Papers</unittitle></did>"


def component(title, attributes="", content=""):
    return f"<c {attributes}><did><unittitle>{title}</unittitle></did>{content}</c>"


@pytest.mark.parametrize("wrap", [str, harvested])
@pytest.mark.parametrize(
    ("content", "found"),
    [
        (f"{PAPERS}<acqinfo {INTERNAL}><p audience='external'>SECRET</p></acqinfo>", set()),
        (f"{PAPERS}<appraisal {INTERNAL} id='SECRET'><p>SECRET</p></appraisal>", set()),
        (f"{PAPERS}<odd><p>By <persname {INTERNAL}>SECRET</persname> in May.</p></odd>", {"description By in May."}),
        (f"{PAPERS}<odd><p>One<num audience=' Internal'>SECRET</num>two</p></odd>", {"description One two"}),
        (f"{PAPERS}<dao {INTERNAL} href='http://example.org/SECRET'/>", set()),
        (f"<did><unittitle>Papers</unittitle><repository {INTERNAL}>SECRET</repository></did>", set()),
    ],
)  # fmt: skip
def test_an_internal_element_of_ead(file, wrap, content, found):
    assert values(check(file("a.xml", wrap(ead(content))))) == {"title Papers", *found}


@pytest.mark.parametrize("wrap", [str, harvested])
def test_components_keep_the_ids_of_their_positions(file, wrap):
    hidden = component("SECRET", INTERNAL, component("SECRET"))
    untitled = f"<c><did {INTERNAL}><unittitle>SECRET</unittitle></did>{component('Maps')}</c>"
    graph = check(
        file("a.xml", wrap(ead(f"{PAPERS}<dsc>{hidden}{component('Logs')}{untitled}</dsc>")))
    )
    assert titles(graph) == ["Logs", "Maps", "Papers"]
    assert has(graph, """?p dc:title "Papers" ; dcterms:hasPart [ dc:title "Logs" ; ac:identifier "orb/2" ],
        [ dc:title "Maps" ; ac:identifier "orb/3/1" ]""")  # fmt: skip


@pytest.mark.parametrize(
    ("header", "unitid"),
    [
        (f"<eadheader {INTERNAL}><eadid>orb</eadid><profiledesc>SECRET</profiledesc></eadheader>", ""),
        (f"<control {INTERNAL} a='SECRET'>SECRET<recordid>orb</recordid><filedesc>SECRET</filedesc></control>", ""),
        (f"<eadheader><eadid {INTERNAL}>SECRET</eadid></eadheader>", ""),
        ("", f"<unitid {INTERNAL}>SECRET</unitid>"),
        ("", f"<abstract {INTERNAL}>SECRET</abstract>"),
    ],
)  # fmt: skip
def test_a_mark_on_the_header_or_an_id_hides_no_record(file, header, unitid):
    parts = component("Logs") + component("Maps", 'id="m"')
    xml = ead(f"<did><unittitle>Papers</unittitle>{unitid}</did><dsc>{parts}</dsc>", header)
    assert titles(check(file("a.xml", xml))) == ["Logs", "Maps", "Papers"]


def test_no_constructed_title_quotes_an_internal_one(file):
    did = f"<did><unittitle {INTERNAL}>SECRET</unittitle></did>"
    xml = ead(
        f"{did}<dsc><c><did><unitdate>1931</unitdate></did></c></dsc>", attributes='level="fonds"'
    )
    assert titles(check(file("a.xml", xml))) == ["[1931]", "[orb]"]


@pytest.mark.parametrize(
    "content",
    [
        ead("<did><unittitle>SECRET</unittitle></did>", "<eadheader>SECRET</eadheader>", INTERNAL),
        ead("<did><unittitle>SECRET</unittitle></did>").replace("<ead ", f"<ead {INTERNAL} "),
        marc("001 1", "245 10 $aSECRET", "999    $aSECRET", leader=DELETED).as_marc(),
        harvested(marcxml(marc("001 1", "245 10 $aSECRET", leader=DELETED)).decode()),
        "001 00 *a1\n004 00 *rd\n245 00 *aSECRET\n$\n",
    ],
)
def test_a_file_that_is_all_private_is_no_error(cli, file, content):
    result = cli("convert", file("a", content))
    dctm.read("a", findings=(findings := []))
    assert [(each.rule, each.value) for each in findings] == [("private-value", None)]
    assert (result.exit_code, "SECRET" in result.output) == (0, False)
    assert "SECRET" in cli("convert", "a", "--include-private").stdout


@pytest.mark.parametrize("save", [lambda record: record.as_marc(), marcxml])
@pytest.mark.parametrize("identifier", [["001 1"], []])
@pytest.mark.parametrize(
    "fields",
    [
        *([f"{tag} 0  $aSECRET$5SECRET"] for tag in (361, 541, 542, 561, 583)),
        *([f"{tag} 1  $xSECRET"] for tag in (526, 583, 852, 856, 876)),
        ["880 0  $6561-00/(N$aSECRET"],
        ["561 0  $6880-01$aSECRET", "880    $6561-01/(N$aSECRET"],
        ["880 4  $6856-00$xSECRET"],
    ],
)
def test_private_fields_of_marc21(file, save, identifier, fields):
    record = marc(*identifier, "245 00 $aFog", "561 1  $aGiven", "542    $aFree", *fields)
    assert values(check(file("a", save(record)))) == {
        "title Fog",
        "provenance Given",
        "rights Free",
    }


def test_the_internal_note_of_danmarc2(file):
    lines = "001 00 *a1\n245 00 *aFog\n559 00 *aOpen\n856 00 *xSECRET\n$\n"
    assert values(check(file("a", lines))) == {"title Fog", "description Open"}


def test_a_deleted_record_still_counts_among_those_of_its_id(file):
    records = marc("001 1", "245 00 $aSECRET", leader=DELETED), marc("001 1", "245 00 $aFog")
    assert titles(check(file("a", marcxml(*records)))) == ["Fog"]


def test_private_entries_for_marc(file):
    walk = """extends = "marc21"\n[fields]
        "590" = { property = "dc:description", value = "{$a}", private = true }
        "500$b" = { property = "dc:description", private = true }
        "591" = [{ property = "dc:subject", value = "{$a}" }, { property = "dc:rights", value = "{$b} {$c}", private = true }]"""
    record = marc(
        "245 00 $aFog", "590    $aSECRET$bSECRET", "500    $aNote$bSECRET", "591    $aSea$bSECRET"
    )
    graph = check(file("a", record.as_marc()), crosswalk=file("w.toml", walk))
    assert values(graph) == {"title Fog", "description Note", "subject Sea"}


def test_private_entries_for_ones_own_xml(file):
    walk = """format = "xml"\nelement = "thing"\n[records.thing]\ntitle = "{kind}[ of {donor/name}][ {@price}]"\n[fields]
        kind = "dc:subject"
        "@price" = { property = "dc:description", private = true }
        donor = { property = "dc:contributor", value = "{name}", kind = "person", private = true }
        "self::*[@hide]" = { property = "dc:description", private = true }"""
    xml = """<all><thing price="SECRET"><kind>Lamp</kind><donor><name>SECRET</name><street>SECRET</street></donor></thing>
        <thing hide="yes"><kind>SECRET</kind></thing></all>"""
    assert titles(check(file("a.xml", xml), crosswalk=file("w.toml", walk))) == ["[Lamp]"]


def test_private_entries_for_joined_tables(file):
    file("t/works.csv", "id,name,price\n1,Fog,SECRET\n2,,SECRET\n3,Mist,\n")
    file("t/parts.csv", "work,person,role\n1,1,maker\n1,2,donor\n3,1,donor\n3,SECRET,donor\n")
    file("t/people.csv", "id,name,street\n1,Quill,\n2,SECRET,SECRET\n")
    walk = """format = "tables"\n[keys]\n"parts.work" = "works.id"\n"parts.person" = "people.id"
        [records.works]\nid = "id"\ntitle = "{price}"\n[fields]\nname = "dc:title"
        price = { property = "dc:description", private = true }
        parts = { property = "dc:creator", value = "{people/name}" }
        "parts/." = { property = "dc:contributor", value = "{people/name}", when = "role=donor", private = true }"""
    graph = check(file("t/crosswalk.toml", walk).parent)
    assert values(graph) == {"title Fog", "title Mist", "creator Quill"}
    assert not has(graph, '[] dc:title "Mist" ; dc:creator []')
