"""Text on its way into XML."""

import re

FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def escape(text: str) -> str:
    """Escape element content, also a carriage return, which a parser would make a line feed."""
    return (
        text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace("\r", "&#13;")
    )


def attribute(text: str) -> str:
    """Escape an attribute's value, for double quotes."""
    return escape(text).replace('"', "&quot;")


def unwritable(text: str) -> str | None:
    """Return why XML cannot hold the text, or None if it can."""
    if text.isprintable() or not (found := FORBIDDEN.findall(text)):
        return None
    points = ", ".join(sorted({f"U+{ord(character):04X}" for character in found}))
    return f"XML cannot hold {points}; U+FFFD stands in its place"


def writable(text: str) -> str:
    """Put U+FFFD in the place of each character that XML cannot hold."""
    return FORBIDDEN.sub("\ufffd", text)
