"""The report for programs. Findings are written one by one, since there may be millions."""

import json
from typing import IO

from dctm.findings import FIELDS
from dctm.validation.log import FindingLog
from dctm.writers import Joiner


def _summary(log: FindingLog) -> dict[str, object]:
    rules = [
        {
            "rule": summary.rule.id,
            "severity": summary.severity,
            "count": summary.count,
            "records": summary.records,
            "label": summary.rule.label,
            "problem": summary.rule.problem,
            "remedy": summary.rule.remedy,
        }
        for summary in log.summaries()
    ]
    return {"records": log.records, "conforms": log.conforms, "rules": rules}


def write(stream: IO[bytes], log: FindingLog, after: FindingLog | None) -> None:
    head = _summary(log) | ({"after": _summary(after)} if after else {})
    header = json.dumps(head, indent=2, ensure_ascii=False).removesuffix("\n}")
    joiner = Joiner(stream, header + ',\n  "findings": [\n', ",\n", "\n  ]\n}\n")
    encode = json.JSONEncoder(ensure_ascii=False).encode
    for finding in log:
        joiner.add("    " + encode({name: getattr(finding, name) for name in FIELDS}))
    joiner.finish()
