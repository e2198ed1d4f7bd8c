"""An agent's IRI and statements, and how earlier runs and decisions bear on them."""

from rdflib import DC, FOAF, RDF, Literal

import dctm
from tests.normalisation.agents.reviews import ELDER, INITIAL, MARTA, MARTY, YOUNGER, table
from tests.normalisation.creators import agents, lifted
from tests.samples import EX, canonical, has, turtle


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
            foaf:familyName "Quill" ; foaf:givenName "Marta" ;
            schema:birthDate "1901"^^xsd:gYear ; schema:deathDate "1975"^^xsd:gYear ;
            rdf:value "Quill, Marta, 1901-1975", "Marta Quill"@en ."""
    assert canonical(graph) == canonical(turtle(expected))


def test_an_entity_stays_and_takes_the_literals_that_match_it():
    entity = ':a dc:creator :marta . :marta foaf:name "Quill, Marta" .'
    graph = dctm.normalise(turtle(entity + ':b dc:creator "Marta Quill" .'))
    expected = entity + ':b dcterms:creator :marta . :marta rdf:value "Marta Quill" .'
    assert canonical(graph) == canonical(turtle(expected))


def test_an_agent_from_an_earlier_run_only_gains_spellings():
    graph = lifted("Quill, Marta")
    graph.add((EX.new, DC.creator, Literal("MARTA QUILL")))
    again = dctm.normalise(graph)
    (agent,) = agents(again)
    assert list(again.objects(agent, FOAF.name)) == [Literal("Marta Quill")]
    assert set(map(str, again.objects(agent, RDF.value))) == {"Quill, Marta", "MARTA QUILL"}


def test_decisions_hold_for_next_months_spellings(build, file):
    file(
        "d.csv",
        table(
            (MARTA, INITIAL, "", "same"),
            (MARTY, INITIAL, "", "same"),
            (MARTA, MARTY, "", "different"),
        ),
    )
    iris = build(["Marta Quill", "M. Quill", "QUILL, MARTY"], "--decisions", "d.csv")
    assert iris["Marta Quill"] == iris["M. Quill"] != iris["QUILL, MARTY"]


def test_different_undoes_an_automatic_merge(build, file):
    file("d.csv", table((MARTA, "Marta Quill", "", "different")))
    assert len(set(build([MARTA, "Marta Quill"], "--decisions", "d.csv").values())) == 2


def test_an_agent_keeps_its_iri_when_records_come_and_go(build):
    first = build([MARTA, "Varga, Tom"], folder="one")
    second = build([ELDER], "--agents", "one/agents.csv", folder="two")
    third = build(["Tom Varga", ELDER, YOUNGER], "--agents", "two/agents.csv", folder="three")
    assert first[MARTA] == second[ELDER] == third[ELDER] != third[YOUNGER]
    assert first["Varga, Tom"] == third["Tom Varga"]
    assert build([ELDER])[ELDER] != first[MARTA]


def test_an_authority_iri_that_a_user_typed_is_taken_and_kept(build, tmp_path):
    iri, path = build([MARTA])[MARTA], tmp_path / "out/agents.csv"
    path.write_text(path.read_text().replace(iri, "https://viaf.org/viaf/11"))
    for _ in range(2):
        assert build(["Marta Quill"])["Marta Quill"] == "http://viaf.org/viaf/11"
    assert has(
        dctm.read(tmp_path / "out/graph.ttl"), ":r0 dcterms:creator <http://viaf.org/viaf/11>"
    )


def test_of_two_agents_that_merge_the_other_iri_stays_known(build, file, tmp_path):
    first = build([MARTA, MARTA, INITIAL], folder="one")
    file("d.csv", table((MARTA, INITIAL, "", "same")))
    build([MARTA, INITIAL], "--agents", "one/agents.csv", "--decisions", "d.csv")
    build([MARTA, INITIAL])
    assert has(
        dctm.read(tmp_path / "out/graph.ttl"), f"<{first[MARTA]}> owl:sameAs <{first[INITIAL]}>"
    )
