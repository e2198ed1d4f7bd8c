"""Every value of these formats is in the graph or is counted, with a remedy that maps it."""

import re
import tomllib

import pytest

import dctm
from dctm.core.datafiles import data_path
from dctm.core.findings import NotRead
from tests.readers.crosswalked.samples import counted, ead, harvested, lido, marc, marcxml, values
from tests.readers.crosswalked.test_database import as_sqlite
from tests.readers.markers import Markers, check_account
from tests.samples import has

SEEDS = [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 8))]


def words(crosswalk, pattern):
    """The tags or names that a crosswalk's entries use, so that the input reaches them all."""
    data = tomllib.loads(data_path(f"vocab/crosswalks/{crosswalk}.toml").read_text())
    return sorted(set(re.findall(pattern, " ".join([*data["fields"], *data["added_fields"]]))))


def marc_fields(m, crosswalk):
    tags = [tag for tag in words(crosswalk, r"\b\d{3}\b") if tag > "009"] + ["999", "541", "880"]
    for tag in m.dice.choices(tags, k=60):
        codes = m.dice.choices("aaabcdeghjqtuvwxz012345689", k=m.dice.randint(1, 5))
        yield tag, "".join(m.dice.choices(" 01247", k=2)), [(code, m()) for code in codes]


def marc21_record(m):
    fields = [
        f"{tag} {ind} " + "".join(f"${c}{t}" for c, t in parts)
        for tag, ind, parts in marc_fields(m, "marc21")
    ]
    leader = f"00000{m.dice.choice('nnnd')}am a2200000   4500"
    return marc(*(f"00{n} {m()}" for n in (1, 3, 6, 7, 8, 9)), *fields, leader=leader)


@pytest.mark.parametrize("seed", SEEDS)
def test_iso_2709(file, seed):
    m = Markers(seed)
    data = b"".join(marc21_record(m).as_marc() for _ in range(3))
    data = re.sub(rb"(?<=\x1e..)(?=\x1fz)", lambda match: m().encode(), data)
    check_account(file("a", data), m)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("is_harvested", [False, True])
def test_marcxml(file, seed, is_harvested):
    m = Markers(seed)
    xml = marcxml(marc21_record(m)).decode()[12:-13]
    xml = re.sub(
        r"(?=</(?:record|datafield|subfield|controlfield)>)", lambda _: m.some([m], 1), xml
    )
    xml = re.sub(r"(?=</record>)", lambda _: f"<other a='{m()}'>{m()}<b>{m()}</b></other>", xml)
    xml = re.sub(
        r"<(?:record|leader|datafield|subfield)\b", lambda tag: f'{tag[0]} id="{m()}"', xml
    )
    check_account(file("a", harvested(xml) if is_harvested else xml), m)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_line_format(file, seed):
    m, lines = Markers(seed), []
    for _ in range(3):
        lines += f"001 00 *a{m()}*b{m()}*z{m()}", f"008 00 *a{m()}*z{m()}", f"009 00 *a{m()}"
        for tag, _, parts in marc_fields(m, "danmarc2"):
            lines += f"{tag} 00 " + "".join(f"*{c}{t}" for c, t in parts), f"    {m()}"
        lines += m(), "$"
    check_account(file("a", "\n".join(lines)), m)


def tree(m, paths, attributes):
    """Nested elements along each path, with texts, attributes and unknown elements all over."""

    def element(name, inner=""):
        named = "".join(f' {a}="{m()}"' for a in m.dice.sample(attributes, m.dice.randint(0, 2)))
        other = m.some([m, lambda: f"<other x='{m()}'>{m()}</other>"], 1)
        return f"<{name}{named}>{inner or m()}{other}</{name}>"

    def nest(path):
        name, _, rest = path.partition("/")
        return element(name, rest and "".join(nest(each) for each in rest.split("+")))

    return "".join(map(nest, m.dice.choices(paths, k=25)))


EAD_PATHS = """did/unittitle/unitdate did/unitid did/container did/unitdate did/unitdatestructured/datesingle
    did/unitdatestructured/daterange/fromdate+todate did/origination did/origination/persname/part+part did/physdesc/extent
    did/langmaterial/language did/repository/corpname scopecontent/head+p/emph acqinfo/p userestrict/p/extref otherfindaid/p/extref
    controlaccess/subject/part controlaccess/geogname dao descgrp/odd/p appraisal/p dsc/c01/did/unittitle dsc/head dsc/c/c/odd/p""".split()  # noqa: SIM905
EAD_ATTRIBUTES = """id type label normal certainty datechar calendar era standarddate notbefore role source href
    langcode lang authfilenumber level audience""".split()  # noqa: SIM905


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("wrap", [str, harvested])
def test_ead(file, seed, wrap):
    m = Markers(seed)
    header = f"<eadheader a='{m()}'><eadid url='{m()}'>{m()}</eadid><filedesc>{m()}</filedesc></eadheader>{m()}"
    content = tree(m, EAD_PATHS, EAD_ATTRIBUTES) + f"<odd audience='internal'>{m()}</odd>"
    check_account(file("a", wrap(ead(content, header))), m)


LIDO_PATHS = """titleSet/appellationValue+sourceAppellation objectWorkType/term+conceptID subjectActor/displayActor+actor/actorID
    subjectDate/displayDate+date/earliestDate measurementsSet/measurementType+measurementValue repositorySet/workID
    relatedWorkSet/relatedWorkRelType/term+relatedWork/objectID rightsWorkSet/rightsHolder/legalBodyID resourceSet/linkResource
    recordSource/legalBodyName/appellationValue recordInfoLink""".split()  # noqa: SIM905
EVENT_PATHS = """eventActor/displayActorInRole+actor/nameActorSet/appellationValue eventActor/roleActor/term+attributionQualifierActor
    eventActor/actor/actorID+vitalDatesActor/earliestDate eventDate/displayDate+date/earliestDate+date/latestDate
    eventPlace/displayPlace periodName/term eventMaterialsTech/termMaterialsTech/term""".split()  # noqa: SIM905


@pytest.mark.parametrize("seed", SEEDS)
def test_lido(file, seed):
    m, attributes = Markers(seed), ["type", "pref", "source", "label"]
    events = "".join(
        f"<eventSet><event><eventType><term>{kind}</term></eventType>{tree(m, EVENT_PATHS, attributes)}</event></eventSet>"
        for kind in ("Production", "Publication", "Acquisition", m())
    )
    check_account(file("a", lido(tree(m, LIDO_PATHS, attributes) + events)), m)


OWN = """format = "xml"\nelement = "thing"\n[records.thing]\nid = "@n"\n[records.part]\nselect = "part"\n[fields]
"name/text()[1]" = "dc:title"\n"name/@a" = "dc:subject"\nnote = { property = "dc:description", value = "{b}[ {@a}]" }
size = { property = "dcterms:extent", pattern = '^mk\\d+z' }\nkind = { property = "dc:type", map = "m", when = "@a" }\n[maps.m]"""


@pytest.mark.parametrize("seed", SEEDS)
def test_ones_own_xml(file, seed):
    m = Markers(seed)
    paths = [
        "name",
        "name/b",
        "note/b+c",
        "note",
        "size",
        "kind",
        "part/name",
        "part/lost",
        "odd/name",
    ]
    things = "".join(f"<thing n='{m()}'>{tree(m, paths, ['a', 'b'])}</thing>" for _ in range(2))
    check_account(file("a.xml", f"<all>{things}</all>"), m, crosswalk=file("w.toml", OWN))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("is_sqlite", [False, True])
def test_joined_tables(file, tmp_path, seed, is_sqlite):
    m = Markers(seed)
    tables = {
        "heuristic_units": "id,name,description,start_year,end_year,parent_id,archive,url,shelf",
        "agents": "id,name,kind,start_year,end_year,note",
        "agent_names": "agent_id,name,note",
        "unit_agents": "unit_id,agent_id,note",
        "store_units": "unit_id,number,content",
    }
    for table, header in tables.items():
        lines = [header] if is_sqlite else [m(), header]
        for number in range(5):
            cells = {"id": str(number)} | dict.fromkeys(
                ("unit_id", "agent_id", "parent_id"), str(m.dice.randint(0, 6))
            )
            lines.append(",".join(cells.get(name) or m.some([m], 1) for name in header.split(",")))
        folder = file(f"t/{table}.csv", "\n".join(lines)).parent
    check_account(as_sqlite(folder, tmp_path / "db") if is_sqlite else folder, m)


@pytest.mark.parametrize(
    "files",
    [
        {"a": marc("001 1", "245 10 $aFog$cone", "999    $atwo$9three", "264  0 $bfour", "264  1 $bGull").as_marc()},
        {"a": "001 00 *a1\n245 00 *aFog*øone\n999 00 *atwo\n$\n"},
        {"a": ead("<did><unitid type='one'>1</unitid></did><dsc><c level='file'>two<x><p>three</p></x></c></dsc>",
                  "<eadheader><eadid>1</eadid><profiledesc>four</profiledesc></eadheader>")},
        {"a": lido("<objectWorkType><term>lamp</term><conceptID type='one'>two</conceptID></objectWorkType>")},
        {"archive_records.csv": "id,title,parent_id,originator_id,Shelf/box\n1,Fog,,5,one\n",
         "originators.csv": "id,name,born\n5,Quill,two\n", "record_keywords.csv": "record_id,keyword\n"},
    ],
)  # fmt: skip
def test_each_remedy_maps_its_values_and_takes_nothing_away(file, files):
    folder = [file(f"in/{name}", content) for name, content in files.items()][-1].parent
    before = dctm.read(folder, findings=(findings := []))
    unread = [each for each in findings if isinstance(each, NotRead)]
    lines = [re.search(r'".*" = "dc:description"', each.remedy)[0] for each in unread]
    walk = "\n".join([re.search(r'extends = "\w+"', unread[0].remedy)[0], "[fields]", *lines])
    after = dctm.read(folder, crosswalk=file("w.toml", walk), findings=(findings := []))
    assert counted(findings) == {}
    assert values(before) | {f"description {each.value}" for each in unread} <= values(after)


@pytest.mark.parametrize(
    ("thing", "status"), [("<odd>Mist</odd>", 1), ("<odd a='Mist'/>", 1), ("<odd/>", 0)]
)
def test_a_record_with_values_of_which_none_maps_is_lost(cli, file, thing, status):
    xml = f"<all><thing n='1'><name>Fog</name></thing><thing n='2'>{thing}</thing></all>"
    result = cli("convert", file("a.xml", xml), "--crosswalk", file("w.toml", OWN))
    assert (result.exit_code, "Fog" in result.stdout) == (status, True)


def test_a_row_with_values_of_which_none_maps_is_lost(cli, file):
    walk = file(
        "w.toml", 'format = "tables"\n[records.works]\nid = "no"\n[fields]\nname = "dc:title"'
    )
    result = cli(
        "convert", file("works.csv", "no,name,odd\n1,Fog,\n2,,Mist\n"), "--crosswalk", walk
    )
    assert result.exit_code == 1
    assert "works.csv, line 3: the crosswalk maps none of the record's values" in result.stderr


def test_what_a_pattern_cuts_off_is_counted(read):
    _, findings = read(marc("001 1", "245 10 $aFog", "020    $a8700000001 (pbk.)").as_marc())
    assert [each.value for each in findings] == ["(pbk.)"]


def test_a_field_that_is_mapped_since_the_release_leaves_the_iri_as_it_was(read):
    graph, _ = read(
        marc("245 10 $aFog", "260    $aOrbeck :$bGull,$c1931.", "561 0  $aSeized").as_marc()
    )
    assert has(graph, '<urn:uuid:cafc8ca3-066a-53b6-90c1-dde2b00f2919> marcrel:pup "Orbeck"')
