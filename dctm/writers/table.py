"""CSV: a row for each resource, and a column for each property, language and datatype."""

import re
from collections.abc import Iterator

from dctm.rdf import vocabulary
from dctm.rdf.grouping import by_subject
from dctm.rdf.namespaces import abbreviate
from dctm.rdf.records import Batch, Description
from dctm.rdf.terms import MEMBER_OF, VALUE, plain, split_literal


def _name(term: str, is_property: bool = False) -> str:
    """In brackets unless the prefixed name would surely be read back as the same term."""
    short = abbreviate(term[1:-1])
    known = not (is_property and vocabulary.is_dublin_core(term)) or term in vocabulary.properties()
    return short if known and short != term[1:-1] and re.fullmatch(r"[\w:-]+", short) else term


def _rows(description: Description) -> Iterator[dict[str, list[str]]]:
    nodes = by_subject(description.statements)
    # A value from one of DCMI's vocabularies is written in place, under its scheme.
    members = {
        node: (properties[MEMBER_OF][0], properties[VALUE][0])
        for node, properties in nodes.items()
        if node != description.subject
        and [len(properties.get(key, ())) for key in (MEMBER_OF, VALUE)] == [1, 1]
        and len(properties) == 2
        and properties[MEMBER_OF][0] in vocabulary.vocabulary_schemes()
        and properties[VALUE][0][0] == '"'
        and properties[VALUE][0][-1] != ">"
    }
    for node, properties in nodes.items():
        if node in members:
            continue
        row = {"iri": [plain(node)]}
        for predicate, values in properties.items():
            for value in values:
                scheme, value = members.get(value, ("", value))
                text, language, datatype = (
                    split_literal(value) if value[0] == '"' else (plain(value), "", "")
                )
                kind = (
                    "uri"
                    if value[0] != '"'
                    else _name(scheme)
                    if scheme
                    else datatype and _name(f"<{datatype}>")
                )
                column = (
                    _name(predicate, True)
                    + (language and f"[{language}]")
                    + (kind and f" ^^{kind}")
                )
                row.setdefault(column, []).append(re.sub(r"\\(?=[\\|]|\Z)|\|", r"\\\g<0>", text))
        yield row


def columns(batch: Batch) -> list[str]:
    return list({column: None for each in batch for row in _rows(each) for column in row})


def rows(header: list[str], batch: Batch) -> list[list[str]]:
    return [
        ["||".join(row.get(column, ())) for column in header]
        for each in batch
        for row in _rows(each)
    ]
