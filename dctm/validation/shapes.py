"""The built-in shapes, and the rules that they stand for."""

from functools import cache

import pyoxigraph as ox

from dctm import vocabulary
from dctm.datafiles import data_path
from dctm.findings import Rule, notices
from dctm.namespaces import DCTM, SH
from dctm.records import Statement
from dctm.terms import LABEL, TYPE, plain

RECORD = f"<{DCTM}Record>"
RULE = f"<{DCTM}rule>"


@cache
def shapes(folder: str = "shapes") -> tuple[Statement, ...]:
    labels: dict[str, str] = {}

    def term(node: object) -> str:
        text = str(node)
        return labels.setdefault(text, f"_:shape{len(labels)}") if text[0] == "_" else text

    return tuple(
        (term(quad.subject), term(quad.predicate), term(quad.object), "")
        for path in sorted(data_path(folder).glob("*.ttl"))
        for quad in ox.parse(path=path)
    )


def standalone_shapes() -> list[Statement]:
    """For engines that do not know what a record is: whatever has a Dublin Core property."""
    statements = []
    for shape, predicate, value, _ in shapes():
        if (predicate, value) == (f"<{SH}targetClass>", RECORD):
            targets = sorted(vocabulary.properties())
            statements += [(shape, f"<{SH}targetSubjectsOf>", target, "") for target in targets]
        else:
            statements.append((shape, predicate, value, ""))
    return statements


def rule_id(term: str) -> str:
    return plain(term).rpartition("/")[2]


@cache
def rules() -> dict[str, Rule]:
    """Every rule that a finding can name."""
    statements = shapes() + shapes("shapes/topicmap")
    facts = {(subject, predicate): plain(value) for subject, predicate, value, _ in statements}
    texts = (LABEL, f"<{DCTM}problem>", f"<{DCTM}remedy>")
    found = [
        Rule(rule_id(node), *(facts[node, predicate] for predicate in texts))
        for node, predicate, value, _ in statements
        if (predicate, value) == (TYPE, f"<{DCTM}Rule>")
    ]
    found += [Rule(id, n["label"], n["problem"], n["remedy"]) for id, n in notices().items()]
    return {rule.id: rule for rule in found}
