"""Simple Dublin Core, as an OAI-PMH response."""

from collections import Counter

from dctm import vocabulary, xmltext
from dctm.findings import Notify, notice
from dctm.namespaces import DC, FOAF, SKOS, abbreviate
from dctm.records import Description
from dctm.terms import LABEL, VALUE, plain, split_literal

NAMING = (f"<{FOAF}name>", f"<{SKOS}prefLabel>", LABEL, VALUE)

# The envelope's dates and address are fixed, so that the same input gives the same bytes.
HEADER = f"""<?xml version="1.0" encoding="UTF-8"?>
<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"
    xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="{DC}">
<responseDate>1970-01-01T00:00:00Z</responseDate>
<request verb="ListRecords" metadataPrefix="oai_dc">https://w3id.org/dctm/</request>
<ListRecords>
"""
FOOTER = "</ListRecords>\n</OAI-PMH>\n"


def render(description: Description, left_out: Counter[str], notify: Notify) -> str:
    """A refinement becomes its element, and an entity its name. `left_out` counts the rest."""
    subject, statements = description.subject, description.statements
    if not description.is_record:
        left_out["statements about things that are not records"] += sum(
            s[1] not in NAMING for s in statements
        )
        return ""
    names: dict[str, str] = {}
    for wanted in NAMING:
        for node, predicate, value, _ in (*statements, *description.context):
            if predicate == wanted and value[0] == '"':
                names.setdefault(node, value)
    lines = []
    for node, predicate, value, _ in statements:
        if node != subject:
            continue
        element, value = vocabulary.element_of(predicate), names.get(value, value)
        if not element or value[0] == "_":
            left_out[abbreviate(plain(predicate))] += 1
            continue
        text, language, _ = split_literal(value) if value[0] == '"' else (plain(value), "", "")
        if cause := xmltext.unwritable(text):
            notify(
                notice(
                    "unwritable",
                    cause,
                    record=plain(subject),
                    property=plain(predicate),
                    value=text,
                )
            )
        language = language and f' xml:lang="{language}"'
        lines.append(
            f"    <dc:{element}{language}>{xmltext.escape(xmltext.writable(text))}</dc:{element}>\n"
        )
    identifier = xmltext.escape(plain(subject).removeprefix("_:"))
    header = f"<identifier>{identifier}</identifier><datestamp>1970-01-01</datestamp>"
    metadata = f"<oai_dc:dc>\n{''.join(dict.fromkeys(lines))}  </oai_dc:dc>"
    return f"<record>\n  <header>{header}</header>\n  <metadata>{metadata}</metadata>\n</record>\n"
