import dctm
from tests.readers.crosswalked.samples import marc
from tests.samples import has


def test_volumes_in_another_file_are_linked_both_ways(file):
    head = marc("001 1", "003 X", "245 10 $aWorks", leader="00000nam a2200000  a4500")
    parts = [
        marc(f"001 {n}", "003 X", f"245 10 $aVolume {n}", f"773 0  $w(X){n - 1}") for n in (2, 9)
    ]
    findings = []
    graph = dctm.read(
        [file("a.mrc", b"".join(p.as_marc() for p in parts)), file("b.mrc", head.as_marc())],
        findings=findings,
    )
    assert has(
        graph,
        '?h dc:type dcmitype:Collection ; dcterms:hasPart ?p . ?p dcterms:isPartOf ?h ; dc:title "Volume 2" . [] dcterms:isPartOf "8"',
    )
    assert [each.value for each in findings if each.rule == "dangling-key"] == ["8"]
