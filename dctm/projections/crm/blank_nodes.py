"""IRIs for blank nodes, minted from what is said of them.

So the same heading or agent is one node in all records. Users store these IRIs, so what goes into
one may never change.
"""

from collections.abc import Iterable, Mapping

from dctm.rdf import iris
from dctm.rdf.records import Description, Statement

DEEPEST = 100
"""The most levels of blank nodes below one that go into its IRI.

Without a limit, each cell of a list would read all the cells after it.
"""


class _Nest:
    """The statements of a description, by the node that they are of."""

    def __init__(self, statements: Iterable[Statement]) -> None:
        self.said: dict[str, list[str]] = {}
        self.blank_values: dict[str, list[str]] = {}
        self.named: set[str] = set()
        """The nodes that have a literal."""
        for node, predicate, value, _ in statements:
            if value[0] == "_":
                self.blank_values.setdefault(node, []).append(value)
            else:
                self.said.setdefault(node, []).append(f"{predicate} {value}")
            if value[0] == '"':
                self.named.add(node)

    def below(self, node: str, levels: int) -> set[str] | None:
        """Return a node and the blank nodes below it, or None if they go deeper than `levels`."""
        seen, level = {node}, {node}
        for _ in range(levels + 1):
            level = {each for upper in level for each in self.blank_values.get(upper, ())} - seen
            if not level:
                return seen
            seen |= level
        return None

    def iri(self, nodes: Iterable[str], link: str, base: str | None) -> str:
        """Return the IRI that `link` and all that is said of these nodes give."""
        said = sorted(each for node in nodes for each in self.said.get(node, ()))
        return f"<{iris.mint('node', chr(10).join([link, *said]), base)}>"


def subject_iri(description: Description, base: str | None) -> str:
    """Return a description's subject, or the IRI that takes the place of a blank one."""
    subject, statements = description.subject, description.statements
    if subject[0] != "_":
        return subject
    nest = _Nest(statements)
    return nest.iri(nest.below(subject, len(statements)) or (), "", base)


def value_iris(
    description: Description,
    iri: str,
    known: Mapping[str, str],
    families: Mapping[str, str],
    base: str | None,
) -> dict[str, str]:
    """Return the IRI of each blank value in a description. `iri` is that of its subject.

    `known` has the IRIs of the blank nodes that other descriptions hold. `families` has the family
    of nodes, such as actors, that each property links to.
    """
    subject, statements = description.subject, description.statements
    nest = _Nest((s, p, o, g) for s, p, o, g in statements if s != subject)
    names: dict[str, str] = {}
    for number, (_, predicate, value, _) in enumerate(statements):
        if value[0] != "_" or value == subject or value in names:
            continue
        nodes = nest.below(value, DEEPEST)
        # What has no name, or is not read to its end, is not the same as another that is alike.
        is_shared = nodes and value in nest.named
        link = families.get(predicate, predicate) if is_shared else f"{iri} {number}"
        names[value] = known.get(value) or nest.iri(nodes or [value], link, base)
    return names
