"""Which names are one agent's."""

import pytest
from rdflib import DCTERMS

import dctm
from tests.normalisation.agents.reviews import ELDER, INITIAL, YOUNGER, proposed, table
from tests.normalisation.creators import agents, lifted
from tests.samples import EX, turtle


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


def test_a_literal_that_fits_two_entities_joins_neither():
    people = "".join(f':{n} a foaf:Person ; foaf:name "Marta Quill" . ' for n in "xy")
    graph = dctm.normalise(turtle(people + ':a dc:creator "Quill, Marta" .'))
    assert graph.value(EX.a, DCTERMS.creator).startswith("urn:uuid:")


def test_different_people_never_merge_through_a_third_name(build, file, tmp_path):
    build([ELDER, YOUNGER, INITIAL])
    assert sorted(map(sorted, proposed(tmp_path / "out"))) == [[INITIAL, ELDER], [INITIAL, YOUNGER]]
    file("d.csv", table((ELDER, INITIAL, "", "same"), (YOUNGER, INITIAL, "", "same")))
    iris = build([ELDER, YOUNGER, INITIAL], "--decisions", "d.csv")
    assert iris[ELDER] == iris[INITIAL] != iris[YOUNGER]
    assert "d.csv, line 3" in build.result.stderr
