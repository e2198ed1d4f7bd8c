import pytest
import rdflib
from hypothesis import given
from hypothesis import strategies as st
from rdflib import DC, DCTERMS, FOAF, RDF, Literal, URIRef

import dctm
from tests.samples import EX, EXAMPLE, canonical, turtle


def lifted(*names):
    graph = rdflib.Graph()
    for number, name in enumerate(names):
        graph.add((EX[f"r{number}"], DC.creator, Literal(name)))
    return dctm.normalise(graph, findings=[])


def agents(graph):
    return set(graph.subjects(RDF.type, DCTERMS.Agent))


def test_an_agent_has_the_form_of_the_design():
    graph = dctm.normalise(
        turtle(
            ':a dc:creator "Quill, Marta, 1901-1975, photographer" . :b dc:publisher "Marta Quill"@en .'
        ),
        base=str(EX),
    )
    agent = "<http://example.org/agent/40f68109-d382-5326-a5e7-d838f021be2a>"  # must never change
    expected = f""":a dcterms:creator {agent} ; <http://id.loc.gov/vocabulary/relators/pht> {agent} .
        :b dcterms:publisher {agent} .
        {agent} a dcterms:Agent, foaf:Person ; foaf:name "Marta Quill" ;
            rdf:value "Quill, Marta, 1901-1975", "Marta Quill"@en ."""
    assert canonical(graph) == canonical(turtle(expected))


@pytest.mark.parametrize(
    "names",
    [
        (
            "Quill, Marta",
            "Marta Quill",
            "QUILL, MARTA",
            "quill,marta.",
            "Quill Marta",
            "[Marta  Quill]",
        ),
        ("Quill, M. P.", "M.P. Quill", "Quill, MP", "m p quill"),
        ("Berg, Ludo van der", "van der Berg, Ludo", "Ludo Van Der Berg"),
        ("O'Dare, Jean-Luc", "Jean Luc O’Dare", "Jean-Luc ODare"),
        ("Varga, Tom, Jr.", "Tom Varga Jr", "Varga Jr., Tom", "Tom Varga, JR."),
        ("Rúa Varga, Ana Sofía", "Ana Sofía Rúa Varga", "Ana Sofi\u0301a RÚA VARGA"),
        ("Lantern Press, Inc.", "LANTERN PRESS INC"),
        ("U.S. Tide Office", "US Tide Office;", "u. s. tide office"),
        ("Church, Ada", "Ada Church"),
        ("Quill, Ed", "Ed Quill", "quill, ed", "Ed Quill, ed."),
        ("Ωμέγα, Άννα", "Άννα Ωμέγα"),
    ],
)
def test_case_punctuation_and_inversion_make_no_difference(names):
    assert len(agents(lifted(*names))) == 1


@pytest.mark.parametrize(
    "names",
    [
        ("Quill, Marta, 1901-1975", "Quill, Marta, 1962-", "Marta Quill", "Quill, M."),
        ("Thomas, James", "James, Thomas"),
        ("Tom Varga", "Varga Tom"),
        ("Varga, Tom, Jr.", "Varga, Tom, Sr.", "Varga, Tom"),
        ("Quill, E. D.", "Quill, Ed"),
        ("Li Nan", "Lin An"),
        ("राम", "रोम"),
        ("University of Orbeck, Library", "Library University of Orbeck"),
    ],
)
def test_different_names_stay_apart(names):
    assert len(agents(lifted(*names))) == len(names)


@pytest.mark.parametrize(
    ("heading", "name", "kind"),
    [
        ("Quill, Marta P., b. 1901", "Marta P. Quill", FOAF.Person),
        ("Marta Quill (1901-1975)", "Marta Quill", FOAF.Person),
        (
            "Ministry of Roads, Rivers and Rail",
            "Ministry of Roads, Rivers and Rail",
            FOAF.Organization,
        ),
        ("Marta P. Quill Foundation", "Marta P. Quill Foundation", FOAF.Organization),
        ("Marta Quill, Tom Varga", "Marta Quill, Tom Varga", None),
        ("Orbeck, TN", "Orbeck, TN", None),
        ("Quill, Marta; Orbeck University", "Quill, Marta; Orbeck University", None),
    ],
)
def test_names_are_turned_round_only_where_that_is_sure(heading, name, kind):
    graph = lifted(heading)
    (agent,) = agents(graph)
    assert graph.value(agent, FOAF.name) == Literal(name)
    assert set(graph.objects(agent, RDF.type)) - {DCTERMS.Agent} == ({kind} if kind else set())


def test_a_list_of_inverted_names_is_split():
    assert set(map(str, lifted("Quill, Marta; Varga, Tom;").objects(None, FOAF.name))) == {
        "Marta Quill",
        "Tom Varga",
    }


def test_placeholders_make_no_agent_and_are_reported():
    findings = []
    graph = dctm.normalise(
        turtle(':a dc:title "A" ; dc:creator "[Unknown]", "N/A", "--", "" .'), findings=findings
    )
    assert set(graph) == set(turtle(':a dc:title "A" .'))
    assert {each.value for each in findings} == {"[Unknown]", "N/A", "--", ""}


def test_entities_stay_as_they_are():
    graph = turtle(':a dc:creator :marta, [ foaf:name "Tom" ] . :marta foaf:name "Quill, Marta" .')
    assert canonical(dctm.normalise(graph)) == canonical(graph)


def test_an_agent_from_an_earlier_run_only_gains_spellings():
    graph = lifted("Quill, Marta")
    graph.add((EX.new, DC.creator, Literal("MARTA QUILL")))
    again = dctm.normalise(graph)
    (agent,) = agents(again)
    assert list(again.objects(agent, FOAF.name)) == [Literal("Marta Quill")]
    assert set(map(str, again.objects(agent, RDF.value))) == {"Quill, Marta", "MARTA QUILL"}


def test_a_second_run_writes_the_same_bytes(cli, tmp_path):
    cli("normalise", EXAMPLE, "-o", "once.ttl")
    assert cli("normalize", "once.ttl").stdout == (tmp_path / "once.ttl").read_text()


PARTS = [
    "Quill",
    "MARTA",
    "m.",
    ",",
    ", ",
    "; ",
    " ",
    "(",
    ")",
    "1901-",
    "1975",
    "Jr.",
    "ed.",
    "Press",
    "&",
    "?",
]


@given(st.lists(st.lists(st.sampled_from(PARTS), max_size=7).map("".join), min_size=1, max_size=8))
def test_any_names_in_any_order_give_the_same_agents_and_no_finding(names):
    graph, backwards = lifted(*names), lifted(*reversed(names))
    about_agents = [{t for t in g if not t[0].startswith(str(EX))} for g in (graph, backwards)]
    assert about_agents[0] == about_agents[1]
    assert all(isinstance(each, URIRef) for each in graph.objects(None, DCTERMS.creator))
    assert "literal-agent" not in {each.rule for each in dctm.validate(graph).findings}
    assert set(dctm.normalise(graph)) == set(graph)
