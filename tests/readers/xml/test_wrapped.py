import pytest

from tests.readers.xml.samples import C, R, T, records
from tests.samples import NAMESPACES, has


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (T("A") + C("M"), [["A", "M"]]),
        (
            f"<hits>2</hits><hit><data>{T('A')}</data></hit><hit><data>{T('B')}{C('M')}</data></hit>",
            [["A"], ["B", "M"]],
        ),
        (f"<main>{T('A')}{C('M')}</main><admin>{R('Free')}</admin>", [["A", "Free", "M"]]),
        (f"<names><name>{C('M')}</name><name>{C('T')}</name></names>{T('A')}", [["A", "M", "T"]]),
        (f"<book>{T('A')}</book><map>{T('B')}</map><film>{T('C')}</film>", [["A"], ["B"], ["C"]]),
        (
            f"<page><r>{T('A')}</r></page><page><r>{T('B')}</r><r>{T('C')}</r></page>",
            [["A"], ["B"], ["C"]],
        ),
        (f"{T('Feed')}<item>{T('A')}</item><item>{T('A')}</item>", [["A"], ["A"], ["Feed"]]),
    ],
)
def test_a_record_is_what_repeats(read, body, expected):
    assert records(read(f"<all {NAMESPACES}>{body}</all>")[0]) == expected


def test_language_is_inherited_and_schemes_are_kept_in_any_wrapper(read):
    date = '<dc:date xsi:type="dcterms:W3CDTF" xml:lang="">1931</dc:date>'
    graph, findings = read(f'<a {NAMESPACES} xml:lang="da"><b>{T("Tåge")}{date}</b></a>')
    assert has(graph, '?r dc:title "Tåge"@da ; dc:date "1931"^^dcterms:W3CDTF')
    assert findings == []
