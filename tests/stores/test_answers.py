import json

import pytest

from dctm.rdf.sparql import saved_queries
from tests.samples import PREFIXES
from tests.stores.inputs import RECORD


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


CRM = "ASK { [] a crm:E21_Person }"


@pytest.mark.parametrize(
    "comment", ["# graph: crm", "  #Graph : CRM\r", "# graph: crm (its events)"]
)
def test_a_comment_names_the_graph_however_it_is_typed(cli, built, comment):
    assert cli("query", built / "store", f"{comment}\n{CRM}").stdout == "true\n"


@pytest.mark.parametrize(
    "query",
    [f"# graph: of who knows whom\n{CRM}", 'ASK { [] a crm:E21_Person, """\n# graph: crn\n""" }'],
)
def test_prose_and_text_name_no_graph(cli, built, query):
    assert cli("query", built / "store", query).stdout == "false\n"


@pytest.mark.parametrize(
    ("target", "comment", "cause"),
    [
        ("out", "# graph: crn", "no graph crn; choose from dc, crm, topicmap"),
        ("store", "# GRAPH: Topic-Map", "no graph Topic-Map"),
        ("store", "# graph: crm\n# graph: dc", "names crm and dc"),
        ("out/graph.ttl", "# graph: crm", "graph.ttl has no graph crm"),
    ],
)
def test_a_graph_that_is_not_there_is_named(cli, built, target, comment, cause):
    result = cli("query", built / target, f"{comment}\n{CRM}")
    assert (result.exit_code, cause in result.stderr, result.stdout) == (2, True, "")


def test_a_number_keeps_its_sign_in_csv_and_text_its_guard(cli, built):
    values = '-5 -1.5 -2e0 "-0450"^^xsd:gYear "-5" "-5"@en "-1+A1"^^xsd:integer'
    result = cli(
        "query", built / "store", f"SELECT ?n {{ VALUES ?n {{ {values} }} }}", "--to", "csv"
    )
    assert result.stdout.split()[1:] == ["-5", "-1.5", "-2", "-0450", "'-5", "'-5", "'-1+A1"]
