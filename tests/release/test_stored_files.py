"""What users stored with db6d2f2 opens whole, and they can go on from it."""

import csv
import json
from pathlib import Path

import pytest
import rdflib

import dctm
from tests.repository import page
from tests.samples import RELEASE, canonical, contents, has, parse, rows, titled, titles

pytestmark = pytest.mark.usefixtures("stored")

HARBOUR_BOARD = "https://authorities.example.org/harbour-board"
GRAPH = "https://w3id.org/dctm/graph/"


def released(name):
    return parse((RELEASE / name).read_bytes(), "turtle")


def iris_by_spelling(path):
    return {each: row["iri"] for row in rows(path) for each in row["spellings"].split("||")}


def edit(path, change):
    table = [change(row) for row in rows(path)]
    with open(path, "w", encoding="utf-8", newline="") as stream:
        writer = csv.DictWriter(stream, table[0])
        writer.writeheader()
        writer.writerows(table)


@pytest.mark.parametrize("name", ["build", "build/topicmap.xtm"])
def test_a_build_and_its_topic_map_give_its_graph(name):
    graph = dctm.read(name, findings=(findings := []))
    assert canonical(graph) == canonical(released("build/graph.ttl"))
    assert [each for each in findings if each.severity != "info"] == []


def test_its_crm_gives_back_every_value_of_every_record():
    graph, back = released("build/graph.ttl"), dctm.read("build/crm.ttl", model="dc", findings=[])

    def values(graph, record):
        found = list(graph.objects(record))
        names = [name for value in found for name in graph.objects(value)]
        return {str(each) for each in (*found, *names)}

    records = set(graph.subjects(rdflib.DC.title))
    assert len(records) == 4
    for record in records:
        assert {str(each) for each in graph.objects(record)} <= values(back, record)


def test_a_rebuild_obeys_and_keeps_what_was_typed(cli):
    assert cli("build", "records", "-o", "build").exit_code == 0
    assert iris_by_spelling("build/agents.csv") == iris_by_spelling(RELEASE / "build/agents.csv")
    decided = [
        (row["name_a"], row["name_b"], row["decision"], row["checked by"])
        for row in rows("build/review.csv")
        if row["decision"]
    ]
    assert decided == [
        ("Quill, Marta, 1901-1975", "Quill, M.", "same", "the print room"),
        ("Varga, Tom", "Tom Varga", "different", ""),
    ]
    graph = parse(Path("build/graph.ttl").read_bytes(), "turtle")
    assert has(graph, f"<oai:prints.example.org:1> dcterms:publisher <{HARBOUR_BOARD}>")


def test_a_build_goes_on_with_new_records_and_new_edits(cli):
    with open("records/books.csv", "a", encoding="utf-8") as books:
        books.write("18,Pilots' rules,ORBECK HARBOUR BOARD,\n")
    typed = {"iri": "https://authorities.example.org/ase"}
    edit("build/agents.csv", lambda row: row | typed if "Åse" in row["name"] else row)
    assert cli("build", "records", "-o", "build").exit_code == 0
    assert iris_by_spelling("build/agents.csv") == iris_by_spelling(
        RELEASE / "build/agents.csv"
    ) | {
        "ORBECK HARBOUR BOARD": HARBOUR_BOARD,
        "Søndergaard, Åse": typed["iri"],
    }


def test_its_worklists_serve_a_new_folder(cli):
    flags = "--decisions", "build/review.csv", "--agents", "build/agents.csv"
    assert cli("build", "records", "-o", "next", *flags).exit_code == 0
    assert iris_by_spelling("next/agents.csv") == iris_by_spelling(RELEASE / "build/agents.csv")


def test_the_same_records_get_the_same_minted_iris(cli):
    def minted(folder, name):
        graph = parse((Path(folder) / name).read_bytes(), "turtle")
        return {node for node in graph.all_nodes() if node.startswith("urn:uuid:")}

    assert cli("build", "records", "-o", "fresh").exit_code == 0
    # The two Vargas are one agent here, since nobody has told them apart.
    parted = rdflib.URIRef(iris_by_spelling("build/agents.csv")["Varga, Tom"])
    assert minted("build", "graph.ttl") - minted("fresh", "graph.ttl") == {parted}
    assert cli("convert", "build", "--model", "crm", "-o", "fresh/again.ttl").exit_code == 0
    assert minted("build", "crm.ttl") <= minted("fresh", "again.ttl")


def in_store(cli, role):
    query = "CONSTRUCT WHERE { ?s ?p ?o }"
    result = cli("query", "store", query, "--graph", GRAPH + role, "--to", "nt")
    return parse(result.stdout, "nt")


def test_a_store_has_all_its_graphs(cli):
    assert canonical(in_store(cli, "dc")) == canonical(released("build/graph.ttl"))
    assert len(in_store(cli, "crm")) == len(released("build/crm.ttl"))
    assert canonical(dctm.from_topic_map(in_store(cli, "topicmap"))) == canonical(
        released("build/graph.ttl")
    )
    assert "Marta Quill" in cli("query", "store", "top-creators").stdout


def test_a_store_knows_what_it_has_and_takes_more(cli, file):
    before = canonical(in_store(cli, "dc"))
    assert cli("load", "build", "--store", "store").exit_code == 0
    assert canonical(in_store(cli, "dc")) == before
    more = '<http://example.org/5> <http://purl.org/dc/elements/1.1/title> "Buoys"'
    assert cli("load", file("more.nt", more + " .\n"), "--store", "store").exit_code == 0
    assert canonical(in_store(cli, "dc")) == sorted([*before, more])


def harvest_again(cli, repository, folder):
    """The repository listens on another port each time, so the copy is told of that."""
    state = Path(folder, "harvest.json")
    state.write_text(json.dumps(json.loads(state.read_text()) | {"url": repository.url}))
    assert cli("harvest", repository.url, "-o", folder).exit_code == 0
    assert contents(RELEASE / folder / "pages").items() < contents(f"{folder}/pages").items()
    return titles(dctm.read(folder, findings=[]))


def test_a_harvest_is_read_and_then_fetches_only_what_has_changed(cli, repository):
    assert titles(dctm.read("harvest")) == ["Fog", "Nets"]
    repository.replies = {None: [page(titled(2, "Net lofts"), titled(3, "Buoys"))]}
    assert harvest_again(cli, repository, "harvest") == ["Buoys", "Fog", "Net lofts"]
    assert repository.asked == [
        {"verb": "ListRecords", "metadataPrefix": "oai_dc", "set": "prints", "from": "2024-06-01"}
    ]


def test_an_interrupted_harvest_goes_on_from_its_token(cli, repository):
    assert cli("convert", "interrupted-harvest").exit_code == 1
    repository.replies = {"second": [page(titled(2, "Nets"))]}
    assert harvest_again(cli, repository, "interrupted-harvest") == ["Fog", "Nets"]


@pytest.mark.parametrize("kind", ["flat", "marc", "xml", "tables"])
def test_a_crosswalk_gives_the_same_graph(kind):
    folder = Path("crosswalks", kind)
    graph = dctm.read(folder, crosswalk=folder / "crosswalk.toml", findings=[])
    before = released(f"crosswalks/{kind}.ttl")
    for predicate in set(graph.predicates()) - set(before.predicates()):  # more may be read now
        graph.remove((None, predicate, None))
    assert canonical(graph) == canonical(before)
