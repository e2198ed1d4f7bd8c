"""The ids of authority files, found in text and written as IRIs."""

import re
from urllib.parse import urlsplit

from dctm.rdf.iris import is_iri

_WEB = r"(?:https?://)?(?:www\.)?"
_SIXTEEN = r"(\d{4})[- ]?(\d{4})[- ]?(\d{4})[- ]?(\d{3}[\dX])"
_REGISTERS = {
    rf"(?:{_WEB}isni\.org/(?:isni/)?|(?:\(isni\)|isni)[: ]*){_SIXTEEN}": "https://isni.org/isni/{}{}{}{}",
    rf"(?:{_WEB}orcid\.org/|(?:\(orcid\)|orcid(?: id)?)[: ]*|(?=000[09]-000\d-)){_SIXTEEN}": (
        "https://orcid.org/{}-{}-{}-{}"
    ),
    rf"(?:{_WEB}viaf\.org/(?:\w\w/)?viaf/|(?:\(viaf\)|viaf(?: id)?)[: ]*)(\d+)": "http://viaf.org/viaf/{}",
    rf"(?:{_WEB}ror\.org/|ror(?: id)?[: ]+)(0[a-z\d]{{6}}\d\d)": "https://ror.org/{}",
    rf"(?:{_WEB}d-nb\.info/gnd/|\(DE-588\))([\dX-]+)": "https://d-nb.info/gnd/{}",
    rf"(?:{_WEB}id\.loc\.gov/(?:authorities/names|rwo/agents)/|\(DLC\))(n[a-z]?) *(\d+)": (
        "http://id.loc.gov/authorities/names/{}{}"
    ),
    rf"{_WEB}wikidata\.org/(?:entity|wiki)/Q(\d+)": "http://www.wikidata.org/entity/Q{}",
}
_LABEL = r"(?:\b(?:orcid|isni|viaf|ror)(?: id)?[: ]+)?"
_HINT = re.compile(r"\d{4}[- ]?\d{4}|viaf|ror[. :]|gnd/|\((?:DE-588|DLC)\)|loc\.gov|/Q\d", re.I)
_LIFE = re.compile(r"\b[12]\d{3}-[12]\d{3}\b")
_EMPTIED = re.compile(r"[(\[<][\s,;]*[)\]>]")


def _has_right_check_digit(digits: str) -> bool:
    """Check the last digit by ISO 7064 MOD 11-2, as in an ORCID and an ISNI."""
    total = 0
    for digit in digits[:-1]:
        total = (total + int(digit)) * 2
    return "0123456789X"[(12 - total % 11) % 11] == digits[-1].upper()


def split_ids(text: str) -> tuple[str, tuple[str, ...]]:
    """Return a text without its ids, and their IRIs. One with a wrong check digit stays in it."""
    if not _HINT.search(_LIFE.sub("", text, 1) if "000" not in text else text):
        return text, ()
    ids = set()
    for pattern, form in _REGISTERS.items():
        for match in re.finditer(rf"{_LABEL}(?:{pattern})\b/?", text, re.IGNORECASE):
            if len(match.groups()) < 4 or _has_right_check_digit("".join(match.groups())):
                case = str.lower if "ror.org" in form or "loc.gov" in form else str.upper
                ids.add(form.format(*map(case, match.groups())))
                text = text.replace(match[0], "")
    if ids:
        text = " ".join(_EMPTIED.sub("", text).split()).strip(" ,;:|-")
    return text, tuple(sorted(ids))


def as_id(text: str) -> str | None:
    """Return the IRI for what a source gives as an agent's id, or a user types, or else None."""
    rest, ids = split_ids(text.strip())
    if ids and not rest:
        return ids[0]
    return text if is_iri(text) and urlsplit(text).scheme in ("http", "https", "urn") else None
