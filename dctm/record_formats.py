"""Writes a collection in the formats that hold records, and not any graph."""

from collections import Counter
from functools import partial
from typing import IO

from dctm.collection import Collection
from dctm.errors import DctmError
from dctm.findings import Finding, notice
from dctm.records import Batch
from dctm.tables import Table
from dctm.writers import Joiner, oai_dc, table


def _write_csv(collection: Collection, stream: IO[bytes]) -> None:
    found = collection.each_batch("Finding columns", table.columns)
    header = list({"iri": None} | {column: None for columns in found for column in columns})
    output = Table(stream, header)
    for rows in collection.each_batch("Writing", partial(table.rows, header)):
        output.extend(rows)


def _render_oai_dc(batch: Batch) -> tuple[str, Counter[str], list[Finding]]:
    left_out: Counter[str] = Counter()
    findings: list[Finding] = []
    return (
        "".join(oai_dc.render(each, left_out, findings.append) for each in batch),
        left_out,
        findings,
    )


def _write_oai_dc(collection: Collection, stream: IO[bytes]) -> None:
    if not collection.spool.records:
        raise DctmError("the input has no Dublin Core record, and oai_dc needs one")
    joiner, left_out = Joiner(stream, oai_dc.HEADER, "", oai_dc.FOOTER), Counter[str]()
    for text, counts, findings in collection.each_batch(
        "Writing", _render_oai_dc, frozenset(oai_dc.NAMING)
    ):
        joiner.add(text)
        left_out += counts
        for finding in findings:
            collection.notify(finding)
    joiner.finish()
    if left_out:
        counted = ", ".join(f"{what} ({count:,})" for what, count in left_out.most_common())
        collection.notify(
            notice(
                "lossy-syntax", f"oai_dc has no element for these, which are left out: {counted}"
            )
        )


RECORD_WRITERS = {"csv": _write_csv, "oai_dc": _write_oai_dc}
