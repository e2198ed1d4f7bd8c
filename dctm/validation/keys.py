"""Finds the nodes that share a key, for the rules with `dctm:key`.

A key has one or more parts, such as title, creator and date, and two nodes share it if they have a
value in common in each part. Most nodes have few combinations of values, and a digest of each is
counted. A *wide* node has too many to list, so it is compared with the others value by value.
"""

import hashlib
from array import array
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import reduce
from itertools import islice, product
from math import prod
from operator import or_
from typing import NamedTuple

_COMBINATIONS_FOR_A_VALUE = 16
# Wide nodes are compared so many at a time, as the bits of one number.
_BLOCK = 4096


class Keyed(NamedTuple):
    """A node's values for the key of one shape."""

    shape: str
    focus: str
    parts: list[list[str]]
    properties: list[str]
    """The property that holds each value of the first part. Findings are about those values."""
    start: tuple[str, str | None, int | None]
    """The subject, the file and the line of the description that has the node."""
    is_wide: bool

    def combinations(self) -> Iterable[tuple[str, ...]]:
        """Return each choice of one value from each part, or none for a wide node."""
        return () if self.is_wide else product(*self.parts)


def has_too_many_combinations(parts: list[list[str]]) -> bool:
    """Whether a node with these values is a wide one."""
    return prod(map(len, parts)) > _COMBINATIONS_FOR_A_VALUE * sum(map(len, parts))


def key_digests(nodes: Iterable[Keyed]) -> "array[int]":
    """Return the digest of each combination of each node, in their order."""
    texts = [" ".join((node.shape, *key)) for node in nodes for key in node.combinations()]
    digests = [hashlib.blake2b(text.encode(), digest_size=8).digest() for text in texts]
    return array("q", b"".join(digests))


Shared = set[tuple[str, str, str]]
"""Shapes, nodes, and values of a key's first part with which the node shares that key."""


def repeated_digests(batches: Iterable["array[int]"]) -> set[int]:
    """Return the digests that occur more than once. They are counted by sixteenths, for memory."""
    parts = [array("q") for _ in range(16)]
    for digests in batches:
        for digest in digests:
            parts[digest & 15].append(digest)
    return {d for part in parts for d, count in Counter(part).items() if count > 1}


def shared_with_wide_nodes(all_nodes: Callable[[], Iterator[Keyed]]) -> Shared:
    """Return the keys that a wide node shares with any other node, for both of the two."""
    shared: Shared = set()
    wide = (node for node in all_nodes() if node.is_wide)
    while block := list(islice(wide, _BLOCK)):
        shared.update(_shared_with(block, all_nodes()))
    return shared


def _shared_with(block: list[Keyed], nodes: Iterable[Keyed]) -> Iterator[tuple[str, str, str]]:
    bits = {(node.shape, node.focus): 1 << number for number, node in enumerate(block)}
    holders: dict[tuple[str, int, str], int] = {}
    for shape, focus, parts, *_ in block:
        for number, part in enumerate(parts):
            for value in part:
                key = shape, number, value
                holders[key] = holders.get(key, 0) | bits[shape, focus]
    matched: dict[tuple[str, str], int] = {}
    for shape, focus, (first, *rest), *_ in nodes:
        others = ~bits.get((shape, focus), 0)
        for number, part in enumerate(rest, 1):
            others &= reduce(or_, (holders.get((shape, number, value), 0) for value in part), 0)
        for value in first if others else ():
            if found := holders.get((shape, 0, value), 0) & others:
                matched[shape, value] = matched.get((shape, value), 0) | found
                yield shape, focus, value
    for shape, focus, (first, *_), *_ in block:
        bit = bits[shape, focus]
        yield from ((shape, focus, v) for v in first if matched.get((shape, v), 0) & bit)
