"""The lexical forms of CTM 1.0, which its reader and its writer share."""

from dctm.rdf.namespaces import XSD

_START = (
    "A-Za-z_\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c\u200d\u2070-\u218f"
    "\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\U00010000-\U000effff"
)
_REST = f"(?:[.]*[{_START}0-9\xb7\u0300-\u036f\u203f\u2040-]++)*+"
IDENTIFIER = f"[{_START}]{_REST}"
LOCAL_PART = f"[{_START}0-9]{_REST}"
KEYWORDS = ("isa", "ako", "def", "end")

_DAY = r"-?(?!0000)(?:[1-9][0-9]{3,}|0[0-9]{3})-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12][0-9]|3[01])"
_TIME = r"T(?:[01][0-9]|2[0-4]):[0-5][0-9]:(?:[0-5][0-9]|60)(?:[.][0-9]+)?"
_ZONE = r"(?:Z|[+-][0-9]{2}:[0-9]{2})?"

# The literals that need no quotation marks, by datatype, in the order in which to try them.
BARE_LITERALS = {
    XSD + "dateTime": _DAY + _TIME + _ZONE,
    XSD + "date": _DAY + _ZONE,
    XSD + "decimal": r"[+-]?[0-9]*[.][0-9]+",
    XSD + "integer": r"[+-]?[0-9]+",
    "http://psi.topicmaps.org/iso13250/ctm-integer": r"[*]",
}

# CTM has no way to give an item identifier to anything but a topic. dctm writes it as a comment.
NOTE = "#( item-identifier <{}> )#"
