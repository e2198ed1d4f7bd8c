"""Reports what a syntax cannot hold."""

from collections import Counter

from dctm.core.findings import Notify, notice
from dctm.io import xmltext
from dctm.topicmaps.model import Name, Occurrence


def xml_text(text: str, owner: Name | Occurrence, notify: Notify) -> str:
    """Return text escaped for XML, and report any character that XML cannot hold."""
    if cause := xmltext.unwritable(text):
        record, kind = owner.topic.best_identifier(), owner.type.best_identifier()
        notify(notice("unwritable", cause, record=record, property=kind, value=text))
        text = xmltext.writable(text)
    return xmltext.escape(text)


def report_losses(syntax: str, losses: Counter[str], notify: Notify) -> None:
    """Report how many things of each kind a syntax had to leave out."""
    for what, count in sorted(losses.items()):
        if count:
            notify(notice("lossy-syntax", f"{syntax} cannot hold {what}; left out: {count:,}"))
