import pytest

from tests.readers.xml.samples import T
from tests.samples import NAMESPACES, rdfxml, titles


@pytest.mark.parametrize(
    ("template", "record"),
    [
        (f"<all {NAMESPACES}>\n{{}}\n</all>", "<item>{}</item>"),
        (rdfxml("{}"), "<rdf:Description>{}</rdf:Description>"),
    ],
)
def test_a_broken_record_costs_that_record_alone(read, template, record):
    graph, findings = read(
        template.format(
            "\n".join(
                record.format(T(each)) for each in ("A" * 70, "B" * 70, "<i>C", "D", "E <", "F")
            )
        )
    )
    assert [title[0] for title in titles(graph)] == list("ABDF")
    assert [(each.rule, each.line) for each in findings] == [("unreadable", 4), ("unreadable", 6)]
