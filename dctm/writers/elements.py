"""One value as an element of a record in XML."""

from dctm.core.findings import Notify, notice
from dctm.io import xmltext
from dctm.rdf.records import Statement
from dctm.rdf.terms import plain, split_literal


def element(name: str, statement: Statement, notify: Notify, scheme: str = "") -> str:
    """Return a statement's value as a line of XML.

    The schemas allow a value a scheme or a language, but not both.
    """
    subject, predicate, value, _ = statement
    text, language, _ = split_literal(value) if value[0] == '"' else (plain(value), "", "")
    if cause := xmltext.unwritable(text):
        record, term = plain(subject), plain(predicate)
        notify(notice("unwritable", cause, record=record, property=term, value=text))
    attribute = f' xsi:type="{scheme}"' if scheme else language and f' xml:lang="{language}"'
    return f"    <{name}{attribute}>{xmltext.escape(xmltext.writable(text))}</{name}>\n"
