"""Knows the notes that DSpace writes about the people who submit and approve an item."""

import re

_EMAIL = re.compile(r"[\w.+-]@[\w-]+\.[\w-]")
# Each workflow step has its own opening. A curator's note that starts alike has no time stamp.
_OPENING = re.compile(
    r"\s*(?:Submitted by|Approved for entry|Made available in DSpace|Rejected by"
    r"|Item (?:withdrawn|reinstated) by|Step: \w+ - action:)",
    re.IGNORECASE,
)
_BY_DSPACE = re.compile(
    r"\d{4}-\d\d-\d\dT\d\d:\d\d|No\. of bitstreams|^\s*Made available in DSpace|into archive by",
    re.IGNORECASE,
)
PRIVATE_MARC_FIELDS = frozenset(("361", "541", "542", "561", "583"))
"""The fields of MARC 21 in which the first indicator 0 means "private"."""


def may_be_private(text: str) -> bool:
    """Whether a text has an e-mail address, or starts as DSpace's notes do.

    In a field for provenance that is evidence enough. Nor does any message quote such a text.
    """
    return bool(_OPENING.match(text) or ("@" in text and _EMAIL.search(text)))


def is_dspace_note(text: str) -> bool:
    """Whether a text is one of DSpace's own notes, whatever field an export has put it in."""
    return bool(_OPENING.match(text) and (_BY_DSPACE.search(text) or _EMAIL.search(text)))
