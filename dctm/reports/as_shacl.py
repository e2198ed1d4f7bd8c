"""The report as a standard sh:ValidationReport, in Turtle."""

from typing import IO

from dctm import writers
from dctm.findings import Finding
from dctm.namespaces import DCTM, SH, XSD
from dctm.records import Description
from dctm.terms import TYPE, literal
from dctm.validation.log import FindingLog


def _result(finding: Finding) -> tuple[tuple[str, str], ...]:
    """Input that was not checked is a result too, or the report would pass it."""
    return finding._result or (
        (TYPE, f"<{SH}ValidationResult>"),
        (f"<{SH}focusNode>", literal(finding.source or "")),
        (f"<{SH}resultSeverity>", f"<{SH}Violation>"),
        (f"<{SH}resultMessage>", literal(str(finding))),
        (f"<{SH}sourceConstraintComponent>", f"<{DCTM}rule/{finding.rule}>"),
    )


def write(stream: IO[bytes], log: FindingLog, after: FindingLog | None) -> None:
    joiner = writers.joiner(stream, "ttl")
    conforms = literal(str(log.conforms).lower(), datatype=XSD + "boolean")
    head = [
        ("_:report", TYPE, f"<{SH}ValidationReport>", ""),
        ("_:report", f"<{SH}conforms>", conforms, ""),
    ]
    joiner.add(writers.render([Description("_:report", head)], "ttl", log.add))
    for number, finding in enumerate(log):
        if finding._result or finding.severity == "violation":
            node = f"_:result{number}"
            statements = [("_:report", f"<{SH}result>", node, "")]
            statements += [(node, predicate, value, "") for predicate, value in _result(finding)]
            joiner.add(writers.render([Description("_:report", statements)], "ttl", log.add))
    joiner.finish()
