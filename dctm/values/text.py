"""Mends text that was once read in the wrong encoding."""

import re

# The first byte of a UTF-8 sequence and a following one, as Latin-1 or Windows-1252 shows them.
_GARBLED = re.compile("[Â-ô][\x80-\xbf€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ]")


def mended(text: str) -> str:
    """Return `Café` for `CafÃ©`, and any sound text as it is."""
    if text.isascii() or not _GARBLED.search(text):
        return text
    import ftfy  # slow to load, and most runs do not need it

    return ftfy.fix_encoding(text)
