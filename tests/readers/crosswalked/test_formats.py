import shutil
import sqlite3
import zipfile
from pathlib import Path

import pymarc
import pytest
from rdflib import DC, DCTERMS, URIRef

import dctm
from tests.samples import ROOT, SHARED, canonical, has, needs_shared, oai, rows, titles

SECTORS = ROOT / "examples/sectors"
AC = "http://biblstandard.dk/ac/namespace/"


def marc(*fields, leader="00000nam a2200000   4500"):
    """As pymarc writes it. A field is `245 10 $aTitle`, or `001 17`."""
    record = pymarc.Record(leader=leader, force_utf8=True)
    record.leader = pymarc.Leader(leader)
    for text in fields:
        parts = [pymarc.Subfield(part[0], part[1:]) for part in text.split("$")[1:]]
        record.add_field(
            pymarc.Field(text[:3], tuple(text[4:6]), parts)
            if parts
            else pymarc.Field(text[:3], data=text[4:])
        )
    return record


BOOK = ("001 17", "003 XX-Orb", "100 1  $aQuill, Märta,$d1901-1975,$eillustrator.$0(DE-588)1234-5", "245 10 $aFog :$ba year /$cM. Quill.",
        "264  1 $aOrbeck :$bGull Press,$c1931.", "650  0 $aHarbors$zDenmark.", "710 2  $aSalt and Rope.$4spn", "999    $alocal")  # fmt: skip


def messages(findings, rule):
    return " ".join(str(each) for each in findings if each.rule == rule)


def test_marc21_keeps_what_the_normaliser_needs(read):
    graph, findings = read(marc(*BOOK).as_marc())
    assert has(graph, """?r dc:title "Fog : a year" ; dc:publisher "Gull Press" ; dcterms:issued "1931" ; dc:type dcmitype:Text ;
        ac:identifier "17" ; ac:source "XX-Orb" ; dc:subject [ dcam:memberOf dcterms:LCSH ; rdf:value "Harbors -- Denmark" ]""")  # fmt: skip
    assert all(each in messages(findings, "unmapped-field") for each in ("999 (1)", "245$c (1)"))
    assert has(dctm.normalise(graph), """?r dcterms:creator ?q ; marcrel:ill ?q ; marcrel:spn [ a foaf:Organization ; foaf:name "Salt and Rope" ] .
        ?q a foaf:Person ; foaf:name "Märta Quill" ; schema:birthDate ?born FILTER (?q = <https://d-nb.info/gnd/1234-5>)""")  # fmt: skip


@pytest.mark.parametrize(
    "form",
    [
        lambda data, record: pymarc.record_to_xml(record, namespace=True),
        lambda data, record: (data[:9] + b" " + data[10:]).replace("ä".encode(), b"\xe8a"),
        lambda data, record: data[:9] + b" " + data[10:],
        lambda data, record: data.replace("ä".encode(), "a\u0308".encode()) + b"\r\n",
    ],
    ids=["MARCXML", "MARC-8", "UTF-8 that does not say so", "decomposed, with wrong lengths"],
)
def test_every_form_of_marc21_gives_the_same(read, form):
    record = marc(*BOOK)
    assert canonical(read(form(record.as_marc(), record))[0]) == canonical(
        read(record.as_marc())[0]
    )


def test_a_damaged_marc_record_costs_only_itself(read):
    one, two, three = (marc(f"001 {n}", f"245 10 $aFog {n}").as_marc() for n in (1, 2, 3))
    graph, findings = read(one + two[:14] + two[20:] + three + one[:40])
    assert titles(graph) == ["Fog 1", "Fog 3"]
    assert all(
        each in messages(findings, "unreadable")
        for each in ("record 2: its leader", "record 4: the file is cut off")
    )


def test_the_sure_fields_of_a_record_with_a_stray_terminator_are_kept(read):
    data = marc(
        "001 1", "245 10 $aFog", "500    $aOne two", "520    $aThree", "650  0 $aSea"
    ).as_marc()
    graph, findings = read(data.replace(b"One two", b"One\x1etwo").replace(b"Three", b"Tree"))
    assert has(graph, '[] dc:title "Fog" ; dc:description "One" ; dc:subject [ rdf:value "Sea" ]')
    assert "cut or left out: 500, 520;" in messages(findings, "unreadable")


def test_authority_records_are_refused(read):
    with pytest.raises(dctm.DctmError, match="authority records"):
        read(marc("001 1", "100 1  $aQuill", leader="00000nz  a2200000   4500").as_marc())


def test_volumes_in_another_file_are_linked_both_ways(file):
    head = marc("001 1", "003 X", "245 10 $aWorks", leader="00000nam a2200000  a4500")
    parts = [
        marc(f"001 {n}", "003 X", f"245 10 $aVolume {n}", f"773 0  $w(X){n - 1}") for n in (2, 9)
    ]
    findings = []
    graph = dctm.read(
        [file("a.mrc", b"".join(p.as_marc() for p in parts)), file("b.mrc", head.as_marc())],
        findings=findings,
    )
    assert has(
        graph,
        '?h dc:type dcmitype:Collection ; dcterms:hasPart ?p . ?p dcterms:isPartOf ?h ; dc:title "Volume 2" . [] dcterms:isPartOf "8"',
    )
    assert [each.value for each in findings if each.rule == "dangling-key"] == ["8"]


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8", "utf-16"])
def test_danmarc2_lines_with_escapes(read, encoding):
    text = "001 00 *a7*b700400\r\n100 10 *aØrn*hÅse*4dkind\r\n245 00 *aDen ¤tå\r\n    ge @* @@ @0141@00F3d@017A\r\n$\r\n"
    graph, _ = read(text.encode(encoding))
    assert titles(graph) == ["Den tåge * @ Łódź"]
    assert has(
        dctm.normalise(graph),
        '?r ac:identifier "7|700400" ; dkdcplus:dkind [ foaf:name "Åse Ørn" ]',
    )


EAD = """<ead xmlns="urn:isbn:1-931666-22-9"><eadheader><eadid>orb-1</eadid></eadheader><archdesc level="fonds">
<did><unittitle>Harbour <emph>Board</emph>s</unittitle><repository><corpname>Orbeck Archives</corpname></repository>
<origination><corpname role="col">Harbour Board</corpname></origination></did><scopecontent><head>Scope</head><p>One.</p><p>Two.</p></scopecontent>
<appraisal><p>Kept.</p></appraisal><dsc><c01 level="series"><did><unittitle>Logs</unittitle></did>
<c02 level="item"><did><unitdate normal="1931">[1931]</unitdate></did></c02></c01></dsc></archdesc></ead>"""
LIDO = """<l:lido xmlns:l="http://www.lido-schema.org"><l:lidoRecID>m/1</l:lidoRecID><l:descriptiveMetadata xml:lang="en">
<l:objectWorkType><l:term>lamp</l:term></l:objectWorkType><l:eventSet><l:event><l:eventType><l:term>Production</l:term></l:eventType>
<l:eventActor><l:actorInRole><l:actor l:type="person"><l:nameActorSet><l:appellationValue>Varga, Tom</l:appellationValue></l:nameActorSet></l:actor>
<l:roleActor><l:term>designer</l:term></l:roleActor></l:actorInRole></l:eventActor>
<l:eventDate><l:date><l:earliestDate>1910</l:earliestDate><l:latestDate>1910</l:latestDate></l:date></l:eventDate></l:event></l:eventSet>
</l:descriptiveMetadata><l:recordInfoLink>https://example.org/1</l:recordInfoLink></l:lido>"""


def harvested(xml):
    return oai(
        f"<record><header><identifier>oai:x:1</identifier></header><metadata>{xml}</metadata></record>"
    )


@pytest.mark.parametrize("wrap", [str, harvested])
def test_ead_becomes_collections_and_items(read, wrap):
    graph, findings = read(wrap(EAD))
    assert has(graph, """?f dc:title "Harbour Boards" ; dc:type dcmitype:Collection ; dc:description "One. Two." ; dcterms:hasPart ?s ;
        dc:creator [ a foaf:Organization ] ; marcrel:col "Harbour Board" . ?s dc:type dcmitype:Collection ; dcterms:isPartOf ?f ; dcterms:hasPart ?i .
        ?i dcterms:isPartOf ?s ; dc:type dcmitype:PhysicalObject ; dcterms:created "1931" ; dc:title "[Logs, [1931]]" ;
        dctm:hasConstructedTitle true ; ac:source "Orbeck Archives" ; ac:identifier "orb-1/1/1" """)  # fmt: skip
    assert "appraisal/p (1)" in messages(findings, "unmapped-field")


@pytest.mark.parametrize("wrap", [str, harvested, "<lidoWrap>{}</lidoWrap>".format])
def test_lido(read, wrap):
    assert has(read(wrap(LIDO))[0], """?r dc:title "[lamp]" ; dc:type "lamp"@en, dcmitype:PhysicalObject ; dcterms:created "1910" ;
        dc:creator [ a foaf:Person ] ; marcrel:dsr "Varga, Tom" ; ac:identifier "m/1", <https://example.org/1>""")  # fmt: skip


def test_a_crosswalk_for_ones_own_xml(read, file):
    walk = file(
        "w.toml",
        'format = "xml"\nelement = "thing"\n[records.thing]\nid = "@n"\n[fields]\nname = "dc:title"',
    )
    graph, _ = read(
        '<all><thing n="1"><name>Fog</name></thing><thing n="2"><name>Mist</name></thing></all>',
        crosswalk=walk,
    )
    assert titles(graph) == ["Fog", "Mist"]


def test_one_person_is_one_agent_in_all_three_sectors(cli):
    assert (
        cli("build", SECTORS, "-o", "out", "--profile", "dkabm", "--fail-on", "violation").exit_code
        == 0
    )
    graph = dctm.read("out")
    sources = graph.query(
        f'SELECT DISTINCT ?s {{ ?r <{DCTERMS.creator}> [ ?p "Ingrid Sandvig" ] ; <{AC}source> ?s }}'
    )
    assert sorted(str(s) for (s,) in sources) == ["Orbæk Egnsarkiv", "Orbæk Museum", "library"]
    assert has(graph, """?u dc:title "Havneprotokoller" ; dc:subject "Havneprotokoller" ; dcterms:spatial "Orbæk Havnekommission" ;
        dcterms:creator [ rdf:value "Havneudvalget i Orbæk" ; dctm:activePeriod ?period ] .
        ?case dc:type dcmitype:Collection ; dcterms:hasPart [ dc:type dcmitype:StillImage ; marcrel:pht [] ]""")  # fmt: skip


def as_sqlite(folder, path):
    db = sqlite3.connect(path)
    for table in Path(folder).glob("*.csv"):
        content = [
            [int(c) if c.isdigit() else c or None for c in row.values()] for row in rows(table)
        ]
        db.execute(f"CREATE TABLE {table.stem} ({', '.join(rows(table)[0])})")
        db.executemany(
            f"INSERT INTO {table.stem} VALUES ({','.join('?' * len(content[0]))})", content
        )
    db.commit()
    db.close()
    return path


def as_zip(folder, path):
    with zipfile.ZipFile(path, "w") as archive:
        for table in Path(folder).iterdir():
            text = table.read_text().replace(",", ";").replace("Sandvig; ", "Sandvig, ")
            header, _, rest = text.partition("\n")
            archive.writestr(
                table.name.upper(), f"An export\n\n{header.title()}\n{rest}".encode("cp1252")
            )
    return path


@pytest.mark.parametrize("save", [as_sqlite, as_zip])
def test_tables_give_the_same_however_they_are_saved(tmp_path, save):
    saved = dctm.read(save(SECTORS / "archive", tmp_path / "saved"), source="a", findings=[])
    assert canonical(saved) == canonical(dctm.read(SECTORS / "archive", source="a"))


def test_arkibas_has_its_originator_as_a_creator_refinement(file):
    file(
        "a/archive_records.csv",
        "id,number,kind,title,description,date,place,extent,rights,parent_id,originator_id,archive,url,shelf\n1,A1,Arkivfond,,,,,,,,5,Orb,,x\n2,B1,Billede,Kajen,,1931,,,,1,,Orb,,y\n",
    )
    file(
        "a/originators.csv",
        "id,name,other_names,start_year,end_year\n5,Orbæk Mejeri,Andelsmejeriet;Mejeriet,1887,\n6,Unused,,,\n",
    )
    findings = []
    graph = dctm.read(
        file("a/record_keywords.csv", "record_id,keyword\n2,havne\n").parent, findings=findings
    )
    assert has(graph, """?f dkdcplus:preferredName "Orbæk Mejeri" ; dkdcplus:alternativeName "Mejeriet" ; dkdcplus:actPeriod "start=1887;"^^dcterms:Period ;
        dc:title "[Arkivfond: Orbæk Mejeri]" ; dc:type dcmitype:Collection ; dcterms:hasPart [ dc:subject "havne" ; dc:type dcmitype:StillImage ]""")  # fmt: skip
    assert (
        "archive_records.shelf (2), rows of originators that belong to no record (1)"
        in messages(findings, "unmapped-field")
    )


def test_a_missing_table_a_missing_column_and_a_dangling_key_are_named(cli):
    shutil.copytree(SECTORS / "archive", "a")
    Path("a/store_units.csv").unlink()
    Path("a/unit_agents.csv").write_text("unit_id,agent_id\n100,1\n101,77\n")
    Path("a/agent_names.csv").write_text("agent_id,navn\n1,Udvalget\n")
    result = cli("convert", "a")
    assert result.exit_code == 1
    assert "the table store_units, which the crosswalk daisy needs, is missing" in result.stderr
    assert (
        'unit_agents.csv, line 3: unit_agents.agent_id refers to no row of agents ("77")'
        in result.stderr
    )
    assert "the table agent_names has no column 'name'" in result.stderr
    assert "Havneprotokoller" in result.stdout


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('extends = "nothing"', "there is no crosswalk 'nothing'"),
        ('format = "marc"', "it needs a [records.NAME]"),
        ('extends = "daisy"\n[tables]\nboats = "x"', "renames the table 'boats'"),
        ('extends = "daisy"\n[fields]\nname = "dc:titel"', "'name': DCMI has no property dc:titel"),
        ('extends = "daisy"\n[fields]\nname = { property = "dc:title", value = "{a" }', "do not match"),
        ('extends = "daisy"\n[fields]\n"agents/name" = "dc:title"', "no key leads from the table heuristic_units to 'agents'"),
        ('extends = "danmarc2"\n[fields]\n"24" = "dc:title"', "'24' is no MARC selector"),
    ],
)  # fmt: skip
def test_a_broken_crosswalk_is_explained(cli, file, text, cause):
    result = cli("convert", SECTORS, "--crosswalk", file("walk.toml", text))
    assert (result.exit_code, "walk.toml" in result.stderr, cause in result.stderr) == (
        2,
        True,
        True,
    )


@needs_shared
@pytest.mark.parametrize(
    ("name", "count"),
    {"marc/danmarc2/74.iso": 74, "marc/danmarc2/74.lin": 74, "marc/danmarc2/74-utf8.lin": 74, "marc/danmarc2/raw_repo.xml": 10,
     "marc/marc21/323.iso": 323, "marc/marc21/loc_100.mrc": 100, "marc/marc21/bu_100.mrc": 100, "marc/marc21/dnb_mono.xml": 11,
     "marc/marc21/loc_batch.xml": 2, "ead/riksarkivet_se_serie.xml": 33, "ead/stanford_ars0016.xml": 100, "lido/example1.xml": 1,
     "lido/oai_20.xml": 20, "dkabm/paired": 27}.items(),
)  # fmt: skip
def test_real_files_give_their_records(name, count):
    findings = []
    graph = dctm.read(SHARED / "corpus" / name, findings=findings)
    damaged = 8 * name.endswith("bu_100.mrc")  # re-encoded, and cut into too many fields
    assert sum(each.rule == "unreadable" for each in findings) == damaged
    for each in (DC.title, DC.type, URIRef(AC + "source"), URIRef(AC + "identifier")):
        assert len(set(graph.subjects(each))) == count


@needs_shared
def test_the_three_forms_of_danmarc2_agree():
    graphs = [
        dctm.read(path, source="a", findings=[]) for path in SHARED.glob("corpus/marc/danmarc2/74*")
    ]
    assert canonical(graphs[0]) == canonical(graphs[1]) == canonical(graphs[2])


@needs_shared
def test_danmarc2_agrees_with_its_agency():
    from benchmarks.sectors import agreement

    counts = agreement()["all"]
    assert counts["both"] > 0.9 * max(counts["ours"], counts["theirs"], 400)


def test_an_ead3_finding_aid(read):
    graph, _ = read("""<ead xmlns="http://ead3.archivists.org/schema/"><control><recordid>a1</recordid></control>
        <archdesc level="fonds"><did><unittitle>Harbour papers</unittitle>
        <origination><persname><part>Quill</part><part>Marta</part></persname></origination></did>
        <dsc><c01 id="c1"><did><unittitle>Letters</unittitle><unitdatestructured><daterange><fromdate standarddate="1920">1920</fromdate>
        <todate standarddate="1931">1931</todate></daterange></unitdatestructured></did></c01></dsc></archdesc></ead>""")  # fmt: skip
    assert has(dctm.normalise(graph), """[] dc:title "Harbour papers" ; dcterms:creator [ foaf:name "Marta Quill" ] ;
        dcterms:hasPart [ dc:title "Letters" ; dcterms:created ?date ] FILTER (STR(?date) = "1920/1931")""")  # fmt: skip
