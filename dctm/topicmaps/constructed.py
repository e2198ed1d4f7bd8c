"""Writes what queries constructed, as text and in a fixed order.

This is a short cut past the data model, about three times as fast. It holds for maps with no
variants, no reifiers and no topics to merge, whose topics are IRIs or blank nodes.
"""

from collections import defaultdict
from hashlib import blake2b

from dctm.core.findings import Notify, notice
from dctm.io import xmltext
from dctm.rdf.namespaces import TM
from dctm.rdf.terms import ANY_URI, plain, split_literal

_SELF = "\0"  # stands for a node's label; N-Triples has this character only as an escape
_ASSOCIATION_TYPE, _INSTANCE_OF = f"<{TM}associationType>", f"<{TM}instanceOf>"
_NAME, _TYPE, _VALUE, _SCOPE = f"<{TM}name>", f"<{TM}type>", f"<{TM}value>", f"<{TM}scope>"

TopicTexts = list[tuple[str, str]]
"""Topics' nodes, each with what is written for it."""


def _digest(text: str) -> str:
    return blake2b(text.encode(), digest_size=12).hexdigest()


def _pairs(text: str) -> list[list[str]]:
    """Return the property and the value of each line in a node's text."""
    return [line.split(" ", 1) for line in text[2:-3].split(f" .\n{_SELF} ")]


class _References(dict[str, str]):
    """The XTM element that refers to each node, made when it is first asked for."""

    def __missing__(self, node: str) -> str:
        if node[0] == "_":
            self[node] = f'<topicRef href="#{node[2:]}"/>'
        else:
            self[node] = f'<subjectIdentifierRef href="{xmltext.attribute(node[1:-1])}"/>'
        return self[node]


class ConstructedMap:
    """The N-Triples of a map that queries constructed, grouped by topic and association."""

    def __init__(self, triples: str) -> None:
        nodes: defaultdict[str, str] = defaultdict(str)
        for line in triples.split("\n")[:-1]:
            node, _, rest = line.partition(" ")
            nodes[node] += f"{_SELF} {rest}\n"
        self._nodes = nodes
        self._references = _References()
        association, characteristic = f"{_SELF} {_ASSOCIATION_TYPE} ", f"{_SELF} {_VALUE} "
        self._associations, self._topics = [], []
        for node, text in nodes.items():
            if association in text:
                self._associations.append(text)
            elif characteristic not in text:
                self._topics.append(node)
        self._associations.sort()
        self._topics.sort()

    def as_triples(self) -> tuple[TopicTexts, str]:
        """Return the topics and the associations, with labels made from their content."""
        stem = _digest("".join(self._associations))
        numbered = [
            text.replace(_SELF, f"_:a{stem}x{n}") for n, text in enumerate(self._associations)
        ]
        return [(node, self._topic_triples(node)) for node in self._topics], "".join(numbered)

    def _topic_triples(self, node: str) -> str:
        ordered = sorted(
            {
                f"{node} {predicate} {value} .\n"
                if predicate == _INSTANCE_OF
                else f"{node} {predicate} {_SELF} .\n{self._nodes[value]}"
                for predicate, value in _pairs(self._nodes[node])
            }
        )
        stem = _digest("".join(ordered))
        return "".join([text.replace(_SELF, f"_:s{stem}x{n}") for n, text in enumerate(ordered)])

    def as_xtm(self, notify: Notify) -> tuple[TopicTexts, TopicTexts, str]:
        """Return the topics, those only referred to, and the associations, in XTM 2.1."""
        described = [(node, self._topic_xtm(node, notify)) for node in self._topics]
        associations = "".join(dict.fromkeys(map(self._association_xtm, self._associations)))
        only_referred = sorted(self._references.keys() - self._nodes.keys())
        return described, [(node, _topic(node, [])) for node in only_referred], associations

    def _topic_xtm(self, node: str, notify: Notify) -> str:
        references = self._references
        types, lines = set(), set()
        for kind, statement in _pairs(self._nodes[node]):
            if kind == _INSTANCE_OF:
                types.add(references[statement])
                continue
            typing, themes = "", []
            for predicate, value in _pairs(self._nodes[statement]):
                if predicate == _VALUE:
                    text, _, datatype = split_literal(value)
                elif predicate == _TYPE:
                    typing = value
                else:
                    themes.append(references[value])
            if cause := xmltext.unwritable(text):
                term = typing[1:-1] or None
                notify(notice("unwritable", cause, record=plain(node), property=term, value=text))
                text = xmltext.writable(text)
            start = (typing and f"<type>{references[typing]}</type>") + _scope(themes)
            if kind == _NAME:
                lines.add(f"<name>{start}<value>{xmltext.escape(text)}</value></name>")
            else:
                lines.add(f"<occurrence>{start}{_data(text, datatype)}</occurrence>")
        instance_of = [f"<instanceOf>{''.join(sorted(types))}</instanceOf>"] if types else []
        return _topic(node, instance_of + sorted(lines))

    def _association_xtm(self, text: str) -> str:
        references = self._references
        roles, themes = [], []
        for predicate, value in _pairs(text):
            if predicate == _ASSOCIATION_TYPE:
                typing = references[value]
            elif predicate == _SCOPE:
                themes.append(references[value])
            else:
                role = f"<type>{references[predicate]}</type>{references[value]}"
                roles.append(f"\n    <role>{role}</role>")
        start = f"<association><type>{typing}</type>{_scope(themes)}"
        return f"  {start}{''.join(sorted(roles))}\n  </association>\n"


def _topic(node: str, lines: list[str]) -> str:
    start = f'  <topic id="{node[2:]}">'
    if node[0] == "<":
        start = f'  <topic>\n    <subjectIdentifier href="{xmltext.attribute(node[1:-1])}"/>'
    return "\n    ".join([start, *lines]) + "\n  </topic>\n"


def _scope(themes: list[str]) -> str:
    return f"<scope>{''.join(sorted(themes))}</scope>" if themes else ""


def _data(text: str, datatype: str) -> str:
    if datatype == ANY_URI:
        return f'<resourceRef href="{xmltext.attribute(text)}"/>'
    kind = datatype and f' datatype="{xmltext.attribute(datatype)}"'
    return f"<resourceData{kind}>{xmltext.escape(text)}</resourceData>"
