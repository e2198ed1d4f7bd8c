"""Batches as they travel to a worker: still packed, so that the coordinator does little."""

import marshal
from itertools import chain
from typing import Any, NamedTuple

from dctm.rdf.records import Batch, Description, Fragment, Statement

BATCH_DESCRIPTIONS = 400
BATCH_BYTES = 4 * 2**20


class Packed(NamedTuple):
    """A description whose fragments are still bytes."""

    subject: str
    is_record: bool
    fragments: list[bytes]
    context: list[Statement]


PackedBatch = list[Packed]


def pack_fragment(fragment: Fragment) -> bytes:
    return marshal.dumps(tuple[Any, ...](fragment))


def unpack_fragment(packed: bytes) -> Fragment:
    return tuple.__new__(Fragment, marshal.loads(packed))


def pack(description: Description) -> Packed:
    """Pack a description as one fragment, which lies where the description starts."""
    subject, first = description.subject, description.fragments[0]
    fragment = Fragment(subject, description.statements, first.source, first.line)
    return Packed(subject, description.is_record, [pack_fragment(fragment)], [])


def unpack(batch: PackedBatch) -> Batch:
    descriptions = []
    for subject, is_record, packed, context in batch:
        fragments = [unpack_fragment(fragment) for fragment in packed]
        statements = dict.fromkeys(chain.from_iterable([each.statements for each in fragments]))
        descriptions.append(Description(subject, list(statements), is_record, fragments, context))
    return descriptions
