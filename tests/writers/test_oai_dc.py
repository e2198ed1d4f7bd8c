import re

import pytest
from lxml import etree

from tests.samples import EXAMPLE, PREFIXES, SHARED, needs_shared, oai, record

ELEMENTS = "{http://purl.org/dc/elements/1.1/}*"


def elements(text):
    return [
        (etree.QName(each).localname, each.text) for each in etree.fromstring(text).iter(ELEMENTS)
    ]


def test_oai_dc_has_elements_for_refinements_and_names_for_entities(cli, file):
    text = """:a dcterms:created "1931" ; dcterms:creator :marta, :nameless ; dcterms:source :b ; :shelf "B2" ;
        dc:subject [ dcam:memberOf dcterms:LCSH ; rdf:value "Fog" ] . :marta foaf:name "Marta" ."""
    result = cli("convert", file("a.ttl", PREFIXES + text), "--to", "oai_dc")
    assert elements(result.stdout_bytes) == [
        ("date", "1931"),
        ("creator", "Marta"),
        ("creator", "http://example.org/nameless"),
        ("source", "http://example.org/b"),
        ("subject", "Fog"),
    ]
    assert "http://example.org/shelf (1)" in result.stderr


def test_values_keep_their_order_through_the_record_formats(cli, file):
    pairs = [
        ("title", "Z"),
        ("title", "A"),
        ("creator", "Varga, Tom"),
        ("creator", "Berg, Ludo"),
        ("creator", "Quill, Marta"),
    ]
    source = file(
        "a.xml",
        oai(record("oai:x:1", "".join(f"<dc:{name}>{text}</dc:{name}>" for name, text in pairs))),
    )
    cli("convert", source, "-o", "a.csv")
    for path in (source, "a.csv"):
        assert elements(cli("convert", path, "--to", "oai_dc").stdout_bytes) == pairs


class _LocalSchemas(etree.Resolver):
    def resolve(self, url, public_id, context):
        name = url.rpartition("/")[2]
        return self.resolve_filename(
            str(next(SHARED.glob(f"corpus/reference/*xsd/{name}"))), context
        )


@pytest.mark.slow
@needs_shared
@pytest.mark.parametrize(
    "path",
    [
        EXAMPLE,
        *(
            SHARED / "corpus" / name
            for name in ("oai/nsdl_dc_162.xml", "csv", "html", "rdf/pg84.rdf")
        ),
    ],
    ids=lambda path: path.name,
)
def test_oai_dc_is_valid_against_its_schemas(cli, path):
    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(_LocalSchemas())
    base = "http://www.openarchives.org/OAI/2.0/"
    imports = f'<import namespace="{base}" schemaLocation="OAI-PMH.xsd"/><import namespace="{base}oai_dc/" schemaLocation="oai_dc.xsd"/>'
    schema = etree.XMLSchema(
        etree.fromstring(
            f'<schema xmlns="http://www.w3.org/2001/XMLSchema">{imports}</schema>', parser
        )
    )
    written = cli("convert", path, "--to", "oai_dc", "-o", "a.xml")
    schema.assertValid(etree.parse("a.xml"))
    count = re.search(r"Read [\d,]+ record", written.stderr)[0]
    assert count in cli("convert", "a.xml", "-o", "a.nt").stderr
