import json
from pathlib import Path

import pyoxigraph as ox
import pytest

import dctm
from dctm.rdf.sparql import saved_queries
from tests.samples import EXAMPLE, PREFIXES, ROOT, turtle

DC, CRM, MAP = (f"https://w3id.org/dctm/graph/{name}" for name in ("dc", "crm", "topicmap"))
RECORD = ':a dc:title "Fog" ; dc:subject [ rdf:value "Sea" ] .'


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    dctm.build([EXAMPLE, ROOT / "examples/painting.ttl"], folder / "out")
    dctm.load(folder / "out", store=folder / "store")
    return folder


def test_a_build_is_three_graphs_in_a_plain_oxigraph_store(built):
    store = ox.Store.read_only(str(built / "store"))
    sizes = {
        g.value: len(list(store.quads_for_pattern(None, None, None, g)))
        for g in store.named_graphs()
    }
    of_map = dctm.read(built / "out/topicmap.xtm", model="topicmap")
    assert sizes.keys() == {DC, CRM, MAP}
    assert (sizes[DC], sizes[CRM]) == (
        len(dctm.read(built / "out")),
        len(dctm.read(built / "out/crm.ttl")),
    )
    assert sizes[MAP] >= 0.9 * len(of_map)


@pytest.mark.parametrize(
    "form",
    [
        lambda file: file("a.ttl", PREFIXES + RECORD),
        lambda file: turtle(RECORD.replace('[ rdf:value "Sea" ]', ":s . :s rdf:value 1")),
    ],
)
def test_loading_twice_adds_nothing_and_replacing_removes(file, tmp_path, form):
    store = tmp_path / "store"
    assert [dctm.load(form(file), store=store) for _ in range(2)] == [{DC: 3}] * 2
    assert dctm.load(turtle(":b dc:title 1 ."), store=store, graph="urn:x:other") == {
        "urn:x:other": 1
    }
    assert dctm.load(turtle(":c dc:title 1 ."), store=store) == {DC: 4}
    assert dctm.load(turtle(":d dc:title 1 ."), store=store, replace=True) == {DC: 1}
    assert len(ox.Store.read_only(str(store))) == 2


@pytest.mark.parametrize(
    "text", [':a dc:Title "Fog" .', '<http://example.org/a b> dc:title "Fog" .']
)
def test_a_file_that_needs_repairs_gets_them(cli, file, text):
    assert cli("load", file("a.ttl", PREFIXES + text), "--store", "s").exit_code == 0
    assert cli("query", "s", "SELECT ?t { [] dc:title ?t }").stdout.split() == ["t", "Fog"]


def test_named_graphs_keep_their_names(cli, file):
    cli("load", file("a.trig", PREFIXES + ':g { :a dc:title "Fog" }'), "--store", "s")
    assert cli(
        "query", "s", "SELECT ?g { ?a dc:title [] GRAPH ?g { ?a ?p [] } }"
    ).stdout.split() == ["g", "http://example.org/g"]


def test_a_folder_of_other_files_is_not_made_a_store(cli, file):
    file("mine/notes.txt", "mine")
    assert "it is not empty" in cli("load", EXAMPLE, "--store", "mine").stderr
    assert [each.name for each in Path("mine").iterdir()] == ["notes.txt"]


@pytest.mark.parametrize("name", saved_queries())
def test_each_saved_query_finds_the_same_in_a_build_and_a_store(cli, built, name):
    folder, store = (cli("query", built / target, name).stdout for target in ("out", "store"))
    assert (folder, len(folder.splitlines()) > 1) == (store, True)


def test_the_events_gather_what_a_person_did(cli, built):
    rows = cli("query", built / "out/crm.ttl", "crm-about-a-person", "--param", "name=quill").stdout
    assert all(
        each in rows
        for each in ("Birth of Marta Quill,1901", "Production of Harbour in Fog,1931/1934,artist")
    )
    made = [
        cli("query", built / "store", "crm-made-in-a-period", "--param", f"from={year}").stdout
        for year in (1934, 1935)
    ]
    assert ["Harbour in Fog" in each for each in made] == [True, False]


@pytest.mark.parametrize(
    ("query", "syntax", "expected"),
    [
        ("SELECT ?t { [] dc:title ?t }", "json", '"value":"Fog"'),
        ("SELECT ?t { [] dc:title ?t }", "table", "─"),
        ("SELECT ?t { BIND ('=1' AS ?t) }", "csv", "'=1"),
        ("ASK { [] dc:title 'Mist' }", "csv", "false"),
        ("CONSTRUCT WHERE { ?s dc:title ?t }", "ttl", 'dc:title "Fog"'),
    ],
)
def test_the_forms_of_an_answer(cli, file, query, syntax, expected):
    assert (
        expected
        in cli(
            "query", file("a.ttl", PREFIXES + RECORD), file("q.rq", query), "--to", syntax
        ).stdout
    )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["top-creator"], "none of the saved queries: crm-about"),
        (["SELECT * {\n ?s ?p }"], "at line 2, column"),
        (["DROP ALL"], "updates are refused"),
        (["top-creators", "--param", "name=x"], "has no parameter name"),
        (["top-creators", "--to", "ttl"], "only CONSTRUCT and DESCRIBE"),
    ],
)
def test_a_bad_query_is_explained(cli, built, arguments, cause):
    result = cli("query", built / "store", *arguments)
    assert (result.exit_code, cause in result.stderr) == (2, True)


def test_a_parameter_stays_text(cli, built):
    result = cli(
        "query",
        built / "store",
        "works-of-an-agent",
        "--param",
        'name=" } \\u0022 #',
        "--to",
        "json",
    )
    assert json.loads(result.stdout)["results"]["bindings"] == []
