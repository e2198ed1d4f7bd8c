"""N-Triples and N-Quads."""

from dctm.core.findings import Notify
from dctm.rdf.records import Description


def render_triples(description: Description, notify: Notify) -> str:
    return "".join(dict.fromkeys([f"{s} {p} {o} .\n" for s, p, o, _ in description.statements]))


def render_quads(description: Description, notify: Notify) -> str:
    return "".join([f"{s} {p} {o} {g and g + ' '}.\n" for s, p, o, g in description.statements])
