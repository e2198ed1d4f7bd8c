"""RDF/XML."""

import re
from functools import lru_cache

from dctm.core.findings import Notify, notice
from dctm.io import xmltext
from dctm.io.xmltext import attribute
from dctm.rdf.grouping import by_subject
from dctm.rdf.namespaces import PREFIXES, RDF
from dctm.rdf.records import Description
from dctm.rdf.terms import plain, split_literal

HEADER = (
    '<?xml version="1.0" encoding="UTF-8"?>\n<rdf:RDF'
    + "".join(f'\n    xmlns:{prefix}="{namespace}"' for prefix, namespace in PREFIXES.items())
    + ">\n"
)
FOOTER = "</rdf:RDF>\n"

_START = "A-Za-z_\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u3001-\ud7ff"
_LOCAL_NAME = f"[{_START}][{_START}0-9.\xb7\u0300-\u036f-]*$"  # slow to compile, so only on use
_SYNTAX_NAMES = "RDF ID about parseType resource nodeID datatype Description li bagID aboutEach"
_RESERVED = {RDF + name for name in (*_SYNTAX_NAMES.split(), "aboutEachPrefix")}
_PREFIX_OF = {namespace: prefix for prefix, namespace in PREFIXES.items()}


@lru_cache(maxsize=4096)
def _tag(iri: str) -> tuple[str, str]:
    """Return a property's element name and the declaration that it needs.

    Both are empty if XML cannot name the property.
    """
    if iri in _RESERVED or not (local := re.compile(_LOCAL_NAME).search(iri, iri.index(":") + 1)):
        return "", ""
    namespace = iri[: local.start()]
    if prefix := _PREFIX_OF.get(namespace):
        return f"{prefix}:{local[0]}", ""
    return f"ns:{local[0]}", f' xmlns:ns="{attribute(namespace)}"'


def _reference(term: str, name: str) -> str:
    return f'rdf:nodeID="{term[2:]}"' if term[0] == "_" else f'rdf:{name}="{attribute(term[1:-1])}"'


def render(description: Description, notify: Notify) -> str:
    """Return an `rdf:Description` for each subject, and report what XML cannot hold."""

    def report_loss(cause: str) -> None:
        source, line = description.locate((subject, predicate, value))
        about = {"record": plain(description.subject), "property": plain(predicate)}
        notify(notice("unwritable", cause, **about, value=plain(value), source=source, line=line))

    lines = []
    for subject, properties in by_subject(description.statements).items():
        lines.append(f"  <rdf:Description {_reference(subject, 'about')}>\n")
        for predicate, values in properties.items():
            tag, xmlns = _tag(predicate[1:-1])
            for value in values:
                if not tag:
                    problem = f"RDF/XML has no name for the property {predicate}"
                    report_loss(f"{problem}; the value is left out")
                elif value[0] != '"':
                    lines.append(f"    <{tag}{xmlns} {_reference(value, 'resource')}/>\n")
                else:
                    text, language, datatype = split_literal(value)
                    if cause := xmltext.unwritable(text):
                        report_loss(cause)
                        text = xmltext.writable(text)
                    attributes = f' xml:lang="{language}"' if language else ""
                    attributes += f' rdf:datatype="{attribute(datatype)}"' if datatype else ""
                    lines.append(f"    <{tag}{xmlns}{attributes}>{xmltext.escape(text)}</{tag}>\n")
        lines.append("  </rdf:Description>\n")
    return "".join(lines)
