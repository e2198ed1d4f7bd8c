"""Text on its way into XML."""

import re

FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def escape(text: str) -> str:
    """For element content. A parser would turn a bare carriage return into a line feed."""
    return (
        text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace("\r", "&#13;")
    )


def attribute(text: str) -> str:
    return escape(text).replace('"', "&quot;")


def unwritable(text: str) -> str | None:
    """Why XML cannot hold the text, if it cannot."""
    if text.isprintable() or not (found := FORBIDDEN.findall(text)):
        return None
    points = ", ".join(sorted({f"U+{ord(character):04X}" for character in found}))
    return f"XML cannot hold {points}; U+FFFD stands in its place"


def writable(text: str) -> str:
    return FORBIDDEN.sub("\ufffd", text)
