"""The value nodes of older Dublin Core in RDF, in today's form."""

import re

from dctm.crosswalks.fields import dcmi_scheme
from dctm.normalisation.agents.mentions import link_for
from dctm.normalisation.changes import Changes
from dctm.rdf import vocabulary
from dctm.rdf.namespaces import DCTERMS, RDF
from dctm.rdf.records import Statement
from dctm.rdf.terms import LABEL, MEMBER_OF, TYPE, VALUE, literal, plain, split_literal

_CONTAINERS = {f"<{RDF}{name}>" for name in ("Bag", "Seq", "Alt")}
_MEMBER = re.compile(rf"<{RDF}_(\d+)>")
_DCMI = re.compile(r"<https?://(?:purl\.org/(?:dc|metadata)|dublincore\.org)/.*[/#]([^/#]+)>", re.I)


def modernised(
    statements: list[Statement], subject: str, changes: Changes, only_agents: bool
) -> list[Statement]:
    """The blank nodes that hang from a subject become plain values, where they are no more."""
    own: dict[str, list[Statement]] = {}
    for statement in statements:
        own.setdefault(statement[0], []).append(statement)
    if len(own) == 1:
        return statements
    nodes = _Nodes({node: each for node, each in own.items() if node != subject}, changes)
    result = []
    for statement in own.get(subject, ()):
        wanted = link_for(statement[1]) or (
            vocabulary.is_dublin_core(statement[1]) and not only_agents
        )
        result += nodes.values(statement) if wanted else [statement]
    return result + [statement for each in nodes.left.values() for statement in each]


class _Nodes:
    def __init__(self, left: dict[str, list[Statement]], changes: Changes) -> None:
        self.left = left
        self._changes = changes

    def values(self, statement: Statement) -> list[Statement]:
        subject, predicate, node, graph = statement
        if node not in self.left:
            return [statement]
        for index, (_, name, value, g) in enumerate(self.left[node]):
            if name.endswith(("/valueString>", "#valueString>")):
                self.left[node][index] = node, VALUE, value, g
                self._changes.add(predicate, value, value, "value-string")
        pairs = [each[1:3] for each in self.left[node]]
        if all(_MEMBER.fullmatch(p) or (p == TYPE and o in _CONTAINERS) for p, o in pairs):
            del self.left[node]
            return self._members(statement, pairs)
        texts = [o for p, o in pairs if p == VALUE]
        kinds = [o for p, o in pairs if p == TYPE]
        if link_for(predicate) or len(texts) != 1 or texts[0][0] == "_" or kinds[1:]:
            return [statement]
        name = match[1] if kinds and (match := _DCMI.fullmatch(kinds[0])) else ""
        scheme, refinement = dcmi_scheme(name), f"<{DCTERMS}{name}>"
        if scheme in vocabulary.vocabulary_schemes():
            self.left[node] = [
                (s, MEMBER_OF, scheme, g) if p == TYPE else (s, p, o, g)
                for s, p, o, g in self.left[node]
            ]
            self._changes.add(predicate, texts[0], texts[0], "value-node")
            return [statement]
        is_refined = not scheme and refinement in vocabulary.properties()
        others = {p for p, _ in pairs} - {TYPE, VALUE}
        if (kinds and not (scheme or is_refined)) or not others <= ({LABEL} if scheme else set()):
            return [statement]
        del self.left[node]
        value = (
            literal(plain(texts[0]), datatype=scheme[1:-1])
            if scheme and texts[0][0] == '"'
            else texts[0]
        )
        for text in (o for p, o in pairs if p != TYPE):
            self._changes.add(predicate, text, value, "value-node")
        return [(subject, refinement if is_refined else predicate, value, graph)]

    def _members(self, statement: Statement, pairs: list[tuple[str, str]]) -> list[Statement]:
        subject, predicate, node, graph = statement
        numbered = sorted((int(match[1]), o) for p, o in pairs if (match := _MEMBER.fullmatch(p)))
        members = [member for _, member in numbered]
        if not members:
            self._changes.add(predicate, node, "", "container")
        result = []
        for member in members:
            value = member
            if member.lower().endswith('"@x-default'):  # XMP's mark for the one to show
                text = split_literal(member)[0]
                value = next(
                    (m for m in members if m != member and plain(m) == text), literal(text)
                )
            if member not in self.left:
                self._changes.add(predicate, member, value, "container")
            result += self.values((subject, predicate, value, graph))
        return result
