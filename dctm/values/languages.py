"""Codes, locales and names of languages, as BCP 47 tags."""

import re
from functools import lru_cache

_NAMED_IN = ("en", "fr", "de", "es", "da")
_ADDRESS = re.compile(
    r"https?://(?:id\.loc\.gov/vocabulary/(?:iso639-[12]|languages)|lexvo\.org/id/iso639-[13])/(\w+)"
)


@lru_cache(maxsize=4096)
def language_tag(text: str) -> str | None:
    """Return the BCP 47 tag for a language's code, address or name, or None."""
    import langcodes  # slow to load, and not all records have a language

    text = _ADDRESS.sub(r"\1", text).strip(" .")
    if re.fullmatch(r"[A-Za-z]{2,3}(?:[-_][A-Za-z0-9]{1,8})*", text):
        if not langcodes.tag_is_valid(text):
            return None
        # langcodes follows CLDR, which would also turn Tagalog into Filipino.
        language, _, rest = text.lower().replace("_", "-").partition("-")
        code = langcodes.Language.get(language).language or language
        keep = len(language) == 2 and language not in ("iw", "in", "ji")
        short = language if keep else {"tgl": "tl", "hbs": "sh"}.get(language, code)
        return str(langcodes.Language.get("-".join(filter(None, (short, rest))), normalize=False))
    if not (match := re.fullmatch(r"([^\W\d_][^()\d;,/&]{2,40}?)(?: ?\(([^()]+)\))?", text)):
        return None
    if not (found := _by_name("language", match[1])):
        return None
    if not match[2] or language_tag(match[2]) == found:
        return found
    detail = _by_name("territory", match[2]) or _by_name("script", match[2])
    return f"{found}-{detail}" if detail else None


def is_language_code(text: str) -> bool:
    """Whether a text is a bare code of ISO 639, such as `sn` for Shona."""
    return len(text) <= 3 and text.isalpha() and bool(language_tag(text))


def _by_name(kind: str, name: str) -> str | None:
    """Return the code of a language, territory or script, by its whole name.

    langcodes' own search would take `English and Danish` for English.
    """
    from language_data.names import name_to_code

    for language in (*_NAMED_IN, "und"):
        code: str | None = name_to_code(kind, name, language)
        if code and name_to_code(kind, name[:-1], language) != code:
            return code
    return None
