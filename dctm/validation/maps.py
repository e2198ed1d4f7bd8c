"""Checks that a topic map expresses Dublin Core correctly."""

from dataclasses import replace

from dctm.findings import Finding
from dctm.namespaces import DCTM, SH
from dctm.records import Batch
from dctm.terms import plain
from dctm.validation.checking import check


def check_map(batch: Batch) -> list[Finding]:
    """Each description is a statement of the map. Its findings go to the statement's resource."""
    facts = {each.subject: {p: plain(o) for _, p, o, _ in each.statements} for each in batch}
    findings = {}
    for finding in check(batch, "shapes/topicmap"):
        about = facts[finding.record or ""]
        record, term, value = (
            about.get(f"<{DCTM}{name}>") for name in ("about", "property", "text")
        )
        # sh:equals gives a result for either side.
        shape = dict(finding._result)[f"<{SH}sourceShape>"]
        findings[finding.record, shape] = replace(
            finding, record=record, property=term, value=value
        )
    return list(findings.values())
