"""The rule that reports placeholders, and the normaliser that removes them, agree."""

import pytest
from rdflib import DC, Graph, Literal

import dctm
from scripts import placeholder_shape
from tests.samples import EX

FORMS = ["{}", "[{}]", " ({}). ", "#{}", "{}?"]
NOT_IN_THE_LISTS = ["", "--", "?" * 50, "xxxxxxx", "n. d", "Non precise", "UNKNOWN  DATE"]
REAL_VALUES = ["Unknown pleasures", "Nilotic", "xx", "No dates", "1", "Nail", "None-such"]


def fates(element, texts, engine="auto"):
    """The texts that validation reports, and those that normalising removes."""
    graph = Graph()
    for number, text in enumerate(texts):
        graph.add((EX[str(number)], DC.title, Literal("Fog")))
        graph.add((EX[str(number)], DC[element], Literal(text)))
    findings = dctm.validate(graph, engine=engine).findings
    clean = dctm.normalise(graph, findings=[])
    removed = {text for n, text in enumerate(texts) if (EX[str(n)], DC[element], None) not in clean}
    return {each.value for each in findings if each.rule == "placeholder"}, removed


def test_the_shape_is_current():
    assert placeholder_shape.PATH.read_text(encoding="utf-8") == placeholder_shape.turtle()


@pytest.mark.parametrize("element", ["type", "date", "format"])
def test_each_placeholder_is_both_reported_and_removed(element):
    listed = placeholder_shape.placeholders()
    texts = {form.format(text) for text in listed for form in FORMS}
    texts |= {*map(str.upper, listed), *NOT_IN_THE_LISTS}
    assert {"not stated", "unknown date"} < texts
    assert fates(element, [*texts, *REAL_VALUES]) == (texts, texts)


@pytest.mark.parametrize("engine", ["auto", pytest.param("pyshacl", marks=pytest.mark.slow)])
def test_the_code_of_a_language_is_no_placeholder(engine):
    placeholders = {"n/a", "s.n.", "xxx", "Unknown", "non précisé", "不明"}
    texts = [*placeholders, "na", "sn", "SN", "nil", "en"]
    assert fates("language", texts, engine) == (placeholders, placeholders)
