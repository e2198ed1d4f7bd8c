"""Quality reports: one module a syntax, loaded when it is asked for.

A report shows what validation has logged. Nothing here finds a fault itself.
"""

from importlib import import_module
from typing import IO

from dctm.reports.report import Report

__all__ = ["Report", "write_report"]

_MODULES = {"text": "text", "html": "html", "json": "json", "csv": "csv", "ttl": "shacl"}


def write_report(stream: IO[bytes], syntax: str, report: Report) -> None:
    import_module(f"dctm.reports.as_{_MODULES[syntax]}").write(stream, report)
