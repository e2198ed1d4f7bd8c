"""A shapes graph, as the compiler reads it."""

from collections.abc import Iterable, Iterator

from dctm.rdf.grouping import by_subject
from dctm.rdf.namespaces import DCTM, RDF, SH, XSD, abbreviate
from dctm.rdf.records import Statement
from dctm.rdf.terms import plain, split_literal

RECORD = f"<{DCTM}Record>"
FIRST, REST, NIL = (f"<{RDF}{name}>" for name in ("first", "rest", "nil"))


def sh(name: str) -> str:
    return f"<{SH}{name}>"


def own(name: str) -> str:
    return f"<{DCTM}{name}>"


class BrokenShapeError(Exception):
    def __init__(self, predicate: str, value: str, fault: str) -> None:
        shown = "" if value[:1] in "_" else f" {abbreviate(plain(value))}"
        super().__init__(f"{abbreviate(plain(predicate))}{shown} {fault}")
        self.predicate = predicate
        self.value = value


class ShapeGraph:
    def __init__(self, statements: Iterable[Statement]) -> None:
        self.nodes = by_subject(statements)

    def all(self, node: str, predicate: str) -> list[str]:
        return self.nodes.get(node, {}).get(predicate, [])

    def one(self, node: str, predicate: str) -> str | None:
        values = self.all(node, predicate)
        if len(values) > 1:
            raise BrokenShapeError(predicate, values[1], "is the second, but a shape may have one")
        return values[0] if values else None

    def text(self, node: str, predicate: str) -> str:
        """In English, where there is a choice."""
        texts = [split_literal(term) for term in self.all(node, predicate) if term[0] == '"']
        return min(texts, key=lambda text: text[1][:2] not in ("en", ""))[0] if texts else ""

    def is_true(self, node: str, predicate: str) -> bool:
        value = self.one(node, predicate)
        if value and not value.endswith(f"^^<{XSD}boolean>"):
            raise BrokenShapeError(predicate, value, "must be true or false, without quotes")
        return value is not None and plain(value) == "true"

    def number(self, node: str, predicate: str) -> int | None:
        if not (value := self.one(node, predicate)):
            return None
        if not (plain(value).removeprefix("+").isdecimal() and f"^^<{XSD}" in value):
            raise BrokenShapeError(predicate, value, "must be a whole number, without quotes")
        return int(plain(value))

    def items(self, predicate: str, head: str) -> list[str]:
        """The members of a list that is the value of a property."""
        members: dict[str, str] = {}
        node = head
        while node != NIL:
            first, rest = self.all(node, FIRST), self.all(node, REST)
            if len(first) != 1 or len(rest) != 1 or node in members:
                raise BrokenShapeError(predicate, head, "must be a list in round brackets")
            members[node], node = first[0], rest[0]
        return list(members.values())

    def structure(self, node: str) -> Iterator[Statement]:
        """The statements that spell out a path."""
        waiting, seen = [node], set()
        while waiting:
            node = waiting.pop()
            if node not in seen and (node[0] == "_" or self.all(node, FIRST)):
                seen.add(node)
                for predicate, values in self.nodes.get(node, {}).items():
                    yield from ((node, predicate, value, "") for value in values)
                    waiting += values
