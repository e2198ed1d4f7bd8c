"""One value as an element of a record in XML."""

from dctm.core.findings import Notify, notice
from dctm.io import xmltext
from dctm.rdf.records import Statement
from dctm.rdf.terms import plain, split_literal


def element(name: str, statement: Statement, notify: Notify, scheme: str = "") -> str:
    """The schemas allow a value a scheme or a language, but not both."""
    subject, predicate, value, _ = statement
    text, language, _ = split_literal(value) if value[0] == '"' else (plain(value), "", "")
    if cause := xmltext.unwritable(text):
        notify(
            notice(
                "unwritable", cause, record=plain(subject), property=plain(predicate), value=text
            )
        )
    attribute = f' xsi:type="{scheme}"' if scheme else language and f' xml:lang="{language}"'
    return f"    <{name}{attribute}>{xmltext.escape(xmltext.writable(text))}</{name}>\n"
