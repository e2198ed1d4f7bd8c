"""Puts a constructed map in a fixed order, as text.

This is a short cut past the data model, for maps with no variants, no annotated roles and no
topics to merge. It gives the statements, whose labels are random, labels made from their content.
"""

from collections import defaultdict
from hashlib import blake2b

from dctm.namespaces import TM

_SELF = "\0"  # stands for a node's label; N-Triples has this character only as an escape
_ASSOCIATION = f"{_SELF} <{TM}associationType> "
_CHARACTERISTIC = f"{_SELF} <{TM}value> "


def _digest(text: str) -> str:
    return blake2b(text.encode(), digest_size=12).hexdigest()


def relabel(triples: str) -> tuple[list[tuple[str, str]], str]:
    """Each topic's node with its N-Triples, and the N-Triples of the associations."""
    nodes: defaultdict[str, str] = defaultdict(str)
    for line in triples.split("\n")[:-1]:
        node, _, rest = line.partition(" ")
        nodes[node] += f"{_SELF} {rest}\n"
    associations, topics = [], []
    for node, text in nodes.items():
        if _ASSOCIATION in text:
            associations.append(text)
        elif _CHARACTERISTIC not in text:
            topics.append(node)
    associations.sort()
    stem = _digest("".join(associations))
    numbered = [text.replace(_SELF, f"_:a{stem}x{n}") for n, text in enumerate(associations)]
    return [(node, _topic(node, nodes)) for node in sorted(topics)], "".join(numbered)


def _topic(node: str, nodes: dict[str, str]) -> str:
    parts = set()
    for line in nodes[node].split(" .\n")[:-1]:
        _, predicate, value = line.split(" ")
        if predicate == f"<{TM}instanceOf>":
            parts.add(f"{node} {predicate} {value} .\n")
        else:
            parts.add(f"{node} {predicate} {_SELF} .\n{nodes[value]}")
    ordered = sorted(parts)
    stem = _digest("".join(ordered))
    return "".join([text.replace(_SELF, f"_:s{stem}x{n}") for n, text in enumerate(ordered)])
