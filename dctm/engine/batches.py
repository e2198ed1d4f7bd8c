"""Batches as they travel to a worker: still packed, so that the coordinator does little."""

import marshal
from typing import Any, NamedTuple

from dctm.records import Batch, Description, Fragment, Statement

BATCH_DESCRIPTIONS = 400
BATCH_BYTES = 4 * 2**20


class Packed(NamedTuple):
    subject: str
    is_record: bool
    fragments: list[bytes]
    context: list[Statement]


PackedBatch = list[Packed]


def pack_fragment(fragment: Fragment) -> bytes:
    return marshal.dumps(tuple[Any, ...](fragment))


def unpack_fragment(packed: bytes) -> Fragment:
    return Fragment(*marshal.loads(packed))


def unpack(batch: PackedBatch) -> Batch:
    descriptions = []
    for subject, is_record, packed, context in batch:
        fragments = [unpack_fragment(fragment) for fragment in packed]
        statements = dict.fromkeys(s for fragment in fragments for s in fragment.statements)
        descriptions.append(Description(subject, list(statements), is_record, fragments, context))
    return descriptions
