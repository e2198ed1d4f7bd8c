"""N-Triples and N-Quads."""

from dctm.findings import Notify
from dctm.records import Description


def render_triples(description: Description, notify: Notify) -> str:
    return "".join(dict.fromkeys([f"{s} {p} {o} .\n" for s, p, o, _ in description.statements]))


def render_quads(description: Description, notify: Notify) -> str:
    return "".join([f"{s} {p} {o} {g and g + ' '}.\n" for s, p, o, g in description.statements])
