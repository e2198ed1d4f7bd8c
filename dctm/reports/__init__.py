"""Quality reports: one module a syntax, found through one table.

Each takes the findings as the data came in and, in a build, those left after normalising.
"""

from collections.abc import Callable
from typing import IO

from dctm.reports import as_csv, as_html, as_json, as_shacl, as_text
from dctm.validation.log import FindingLog

REPORTS: dict[str, Callable[[IO[bytes], FindingLog, FindingLog | None], None]] = {
    "text": as_text.write,
    "html": as_html.write,
    "json": as_json.write,
    "csv": as_csv.write,
    "ttl": as_shacl.write,
}
