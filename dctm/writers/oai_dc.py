"""Simple Dublin Core, as an OAI-PMH response."""

from dctm.core.findings import Notify
from dctm.io import xmltext
from dctm.rdf.namespaces import DC, abbreviate
from dctm.rdf.records import Description
from dctm.rdf.terms import plain
from dctm.writers.elements import element

# The envelope's dates and address are fixed, so that the same input gives the same bytes.
HEADER = f"""<?xml version="1.0" encoding="UTF-8"?>
<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"
    xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="{DC}">
<responseDate>1970-01-01T00:00:00Z</responseDate>
<request verb="ListRecords" metadataPrefix="oai_dc">https://w3id.org/dctm/</request>
<ListRecords>
"""
FOOTER = "</ListRecords>\n</OAI-PMH>\n"


def render(description: Description, notify: Notify) -> str:
    """Return the `<record>` element for a record that has been dumbed down."""
    lines = []
    for statement in description.statements:
        _, predicate, _, _ = statement
        lines.append(element(abbreviate(plain(predicate)), statement, notify))
    identifier = xmltext.escape(plain(description.subject).removeprefix("_:"))
    header = f"<identifier>{identifier}</identifier><datestamp>1970-01-01</datestamp>"
    metadata = f"<oai_dc:dc>\n{''.join(lines)}  </oai_dc:dc>"
    return f"<record>\n  <header>{header}</header>\n  <metadata>{metadata}</metadata>\n</record>\n"
