import pytest

import dctm
from tests.readers.xml.samples import records
from tests.samples import has, oai

DSPACE = {
    "archive": '<dublin_core><dcvalue element="title" qualifier="none" language="en_GB">Fog</dcvalue><dcvalue element="contributor" qualifier="author">Marta</dcvalue></dublin_core>',
    "dim": '<dim xmlns="http://www.dspace.org/xmlns/dspace/dim"><field mdschema="dc" element="title" lang="en_GB">Fog</field><field mdschema="dc" element="contributor" qualifier="author">Marta</field></dim>',
    "xoai": '<metadata xmlns="http://www.lyncode.com/xoai"><element name="dc"><element name="title"><element name="en_GB"><field name="value">Fog</field></element></element><element name="contributor"><element name="author"><element name="none"><field name="value">Marta</field></element></element></element></element></metadata>',
}


@pytest.mark.parametrize("kind", DSPACE)
@pytest.mark.parametrize("in_oai", [False, True])
def test_dspaces_own_formats(read, kind, in_oai):
    text = DSPACE[kind].replace("<dublin_core>", '<dublin_core xmlns="">')
    record = (
        f"<record><header><identifier>a:a</identifier></header><metadata>{text}</metadata></record>"
    )
    graph, _ = read(oai(record) if in_oai else text)
    assert has(graph, '?r dc:title "Fog"@en-GB ; dc:creator "Marta"')
    assert len(graph) == 2


def test_the_files_of_a_dspace_item_are_one_record(file):
    for item in ("item_1", "item_2"):
        file(f"saf/{item}/dublin_core.xml", DSPACE["archive"])
        file(f"saf/{item}/contents", "fog.pdf\tbundle:ORIGINAL\n")
    terms = file(
        "saf/item_2/metadata_dcterms.xml",
        '<dublin_core schema="dcterms"><dcvalue element="issued">1931</dcvalue></dublin_core>',
    )
    assert records(dctm.read(terms.parent.parent, findings=[])) == [
        ["1931", "Fog", "Marta"],
        ["Fog", "Marta"],
    ]
