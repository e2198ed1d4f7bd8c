import pytest
import rdflib
from hypothesis import given
from hypothesis import strategies as st
from rdflib import DC, DCTERMS, FOAF, RDF, Literal, URIRef

import dctm
from tests.samples import EX, EXAMPLE, canonical, has, turtle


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
            foaf:familyName "Quill" ; foaf:givenName "Marta" ;
            schema:birthDate "1901"^^xsd:gYear ; schema:deathDate "1975"^^xsd:gYear ;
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
        ("Rúa, Sofía", "Sofia Rua", "RÃºa, SofÃ\xada"),
        (
            "Quill, M. P. (Marta Petra)",
            "Quill, Marta P. (Marta Petra), 1901-",
            "Dr. Marta Petra Quill (d. 1975)",
        ),
        ("M'Quill, Wm.", "William McQuill"),
        ("Quill & Co.", "Quill and Company"),
        ("霧島 花子", "霧島花子", "霧島, 花子"),
        (
            "Quill, M. (ORCID 0000-0002-1825-0097)",
            "Marta Varga https://orcid.org/0000-0002-1825-0097",
        ),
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
        ("Mr. Tom Varga", "Mrs. Tom Varga"),
        ("Mr. Jo Varga", "Miss Jo Varga", "Jo Varga"),
        ("Varga, Tom", "Mrs. Tom Varga"),
        ("Quill, M., 1901-1975", "Quill, M."),
        ("Quill, Marta, 1901-", "Quill, Marta, fl. 1780"),
        ("Quill, Marta, -1800", "Quill, Marta, 1901-"),
        ("Lê, Hà", "Lê, Hạ"),
        ("Thomas, James", "Thomas James"),
        ("Marta Quill (VIAF 11)", "Marta Quill (VIAF 12)", "Marta Quill"),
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
        ("Quill, M. P. (Marta Petra), Dr.", "Marta Petra Quill", FOAF.Person),
        ("Berg, Ludo, Freiherr von", "Ludo von Berg", FOAF.Person),
        ("QUILL Marta", "Marta QUILL", FOAF.Person),
        ("Quill MP", "M. P. Quill", FOAF.Person),
        ("Varga, Tom, Mrs.", "Mrs. Tom Varga", FOAF.Person),
        ("T. Varga, 12 Quay St., Orbeck, Tenn.", "T. Varga", FOAF.Person),
        ("Quill, Marta <marta@example.org>", "Marta Quill", FOAF.Person),
        ("霧島, 花子", "霧島 花子", FOAF.Person),
        ("霧島学会", "霧島学会", FOAF.Organization),
        ("Quill & Varga", "Quill & Varga", FOAF.Organization),
        ("Quill, Varga and Co.", "Quill, Varga and Co.", FOAF.Organization),
        ("Orbeck. Harbour Master", "Orbeck. Harbour Master", FOAF.Organization),
        ("Ørbæk Lokalarkiv", "Ørbæk Lokalarkiv", FOAF.Organization),
        ("Stadtbibliothek Orbeck", "Stadtbibliothek Orbeck", FOAF.Organization),
        ("Quill (Firm)", "Quill (Firm)", FOAF.Organization),
        ("Marta and Tom Quill", "Marta and Tom Quill", None),
        ("Quill", "Quill", None),
        ("Orbeck, TN", "Orbeck, TN", None),
    ],
)
def test_names_are_turned_round_only_where_that_is_sure(heading, name, kind):
    graph = lifted(heading)
    (agent,) = agents(graph)
    assert graph.value(agent, FOAF.name) == Literal(name)
    assert set(graph.objects(agent, RDF.type)) - {DCTERMS.Agent} == ({kind} if kind else set())


@pytest.mark.parametrize(
    "text",
    [
        "Quill, Marta; Varga, Tom;",
        "Marta Quill; Tom Varga",
        "Quill, Marta, editor|Varga, Tom",
        "Marta Quill and Tom Varga",
        "Marta Quill, Tom Varga et al.",
        "Quill, Marta & Varga, Tom",
        "Marta Quill / Tom Varga",
        "Quill, Marta; unknown; Varga, Tom; 1901-1975",
    ],
)
def test_a_real_list_is_split(text):
    assert set(map(str, lifted(text).objects(None, FOAF.name))) == {"Marta Quill", "Tom Varga"}


@pytest.mark.parametrize(
    "text",
    [
        "Quill, Marta; Orbeck University",
        "Marta Quill (Orbeck University)",
        "Quill, Marta, Orbeck University",
    ],
)
def test_an_affiliation_is_no_creator(text):
    graph = lifted(text)
    assert len(set(graph.objects(None, DCTERMS.creator))) == 1
    affiliation = '[ a foaf:Organization ; foaf:name "Orbeck University" ]'
    assert has(
        graph, f':r0 dcterms:creator [ foaf:name "Marta Quill" ; schema:affiliation {affiliation} ]'
    )


def test_a_particle_belongs_to_the_family_name():
    assert has(lifted("Ludo van der Berg"), '?x a foaf:Person ; foaf:familyName "van der Berg"')


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("Quill, Marta, photographer", "pht"),
        ("Marta Quill (ed.)", "edt"),
        ("Quill, Marta (Hrsg.)", "edt"),
        ("Photograph by Marta Quill", "pht"),
        ("Gift of Marta Quill in memory of Tom Varga", "dnr"),
        ("Quill, Marta [aut]", "aut"),
        ("Quill, Marta, 1901-1975, del. and sculp.", "dln egr"),
        ("Marta Quill, Photographer, Orbeck, TN", "pht"),
        ("Fotograf: Marta Quill", "pht"),
    ],
)
def test_a_role_becomes_a_relator_statement(text, codes):
    graph = lifted(text)
    (agent,) = agents(graph)
    assert graph.value(agent, FOAF.name) == Literal("Marta Quill")
    assert {p.rpartition("/")[2] for p in graph.predicates(EX.r0, agent)} == {
        "creator",
        *codes.split(),
    }


@pytest.mark.parametrize(
    ("text", "iri"),
    [
        ("Quill, Marta; 0000-0002-1825-0097", "https://orcid.org/0000-0002-1825-0097"),
        ("Quill, Marta::0000-0002-1825-0097::600", "https://orcid.org/0000-0002-1825-0097"),
        ("Quill, Marta, 1901-1975 https://viaf.org/viaf/11/", "http://viaf.org/viaf/11"),
        ("Quill, Marta (ISNI 0000 0002 1825 0097)", "https://isni.org/isni/0000000218250097"),
        ("Orbeck Tidal [ror.org/05abcde12]", "https://ror.org/05abcde12"),
    ],
)
def test_an_id_identifies_the_agent(text, iri):
    graph = lifted(text)
    assert agents(graph) == {URIRef(iri)}
    assert str(graph.value(URIRef(iri), FOAF.name)) in ("Marta Quill", "Orbeck Tidal")


def test_an_id_with_a_wrong_check_digit_identifies_nobody():
    assert all(
        each.startswith("urn:uuid:") for each in agents(lifted("Quill, Marta 0000-0002-1825-0098"))
    )


@pytest.mark.parametrize(
    "text",
    [
        "Orbeck, Tenn. : Lantern Press, 1931.",
        "[S.l.]: Lantern Press",
        "Orbeck ; London : Lantern Press",
        "London, published by Lantern Press",
    ],
)
def test_an_imprint_gives_the_publisher(text):
    graph = dctm.normalise(turtle(f':a dc:publisher "{text}" .'))
    assert list(map(str, graph.objects(None, FOAF.name))) == ["Lantern Press"]


def test_placeholders_make_no_agent_and_are_reported():
    findings = []
    graph = dctm.normalise(
        turtle(':a dc:title "A" ; dc:creator "[Unknown]", "N/A", "--", "" .'), findings=findings
    )
    assert set(graph) == set(turtle(':a dc:title "A" .'))
    assert {each.value for each in findings} == {"[Unknown]", "N/A", "--", ""}


def test_an_entity_stays_and_takes_the_literals_that_match_it():
    entity = ':a dc:creator :marta . :marta foaf:name "Quill, Marta" .'
    graph = dctm.normalise(turtle(entity + ':b dc:creator "Marta Quill" .'))
    expected = entity + ':b dcterms:creator :marta . :marta rdf:value "Marta Quill" .'
    assert canonical(graph) == canonical(turtle(expected))


def test_a_literal_that_fits_two_entities_joins_neither():
    people = "".join(f':{n} a foaf:Person ; foaf:name "Marta Quill" . ' for n in "xy")
    graph = dctm.normalise(turtle(people + ':a dc:creator "Quill, Marta" .'))
    assert graph.value(EX.a, DCTERMS.creator).startswith("urn:uuid:")


def test_blank_nodes_become_agents_and_keep_what_else_is_said():
    graph = dctm.normalise(
        turtle(""":a dc:creator [ a rdf:Seq ; rdf:_1 "Quill, Marta" ] .
        :b dc:creator [ a foaf:Person ; <http://purl.org/dc/dcrdf/valueString> "Marta Quill" ] .
        :c dc:creator _:m . :d dc:creator _:m ; :thanks _:m . _:m foaf:name "Marta Quill" ; :desk [ :room 7 ] .""")
    )
    (agent,) = agents(graph)
    assert set(graph.objects(None, DCTERMS.creator)) == {agent}
    assert has(graph, f":d :thanks <{agent}> . <{agent}> :desk [ :room 7 ]")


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
