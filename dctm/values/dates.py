"""The dates that a value holds, in the form of XSD or of EDTF (ISO 8601-2).

A value in standard form is read as that form. Only the others go to the rules for free text.
"""

import re
import unicodedata
from email.utils import parsedate_to_datetime
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from dctm.rdf import xsd
from dctm.rdf.namespaces import EDTF, XSD
from dctm.values import edtf, written_dates
from dctm.values.written_dates import TwoReadingsError

_TYPES = {4: "gYear", 7: "gYearMonth", 10: "date"}
_STAMP = re.compile(
    r"(-?\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(:\d\d(?:\.\d+)?)? ?(?:(Z|UTC|GMT)|([+-]\d\d):?(\d\d)?)?"
)
_MAIL_STAMP = re.compile(
    r"(?:\w{3}, )?\d\d? \w{3} [12]\d{3} \d\d:\d\d(?::\d\d)? (?:GMT|UT|[+-]\d{4})"
)
_ZONE = re.compile(r"(?:Z|[+-]\d\d:\d\d)$")
_PERIOD = re.compile("(?:^|;) *(?:start|end|name|scheme) *=", re.IGNORECASE)
_PERIOD_PART = re.compile(r" *(\w+) *= *(.*?) *")
# Any other datatype may be of another calendar.
_OUR_CALENDAR = re.compile(r"//(?:www\.w3\.org|purl\.org/dc|schema\.org)/|w3c|8601|edtf", re.I)
_HAN_DIGITS = "〇一二三四五六七八九"


class Date(NamedTuple):
    """A date in standard form, with the datatype of that form."""

    text: str
    datatype: str
    is_whole: bool = True
    """Whether it says all that the source does. If not, the source's text must stay."""


class AmbiguousError(ValueError):
    """A date that reads two ways. `certain` is what both readings agree on, if anything."""

    def __init__(self, certain: Date | None, readings: str) -> None:
        super().__init__(readings)
        self.certain = certain


def is_edtf(datatype: str) -> bool:
    """Whether a datatype is EDTF, or one of its levels."""
    return datatype.startswith(EDTF.rpartition("/")[0])


def read_date(text: str, datatype: str = "") -> list[Date]:
    """Return the dates in a text: none if it is not understood, or reads two ways."""
    try:
        return parse_date(text, datatype)
    except AmbiguousError:
        return []


@lru_cache(maxsize=2**14)
def parse_date(text: str, datatype: str = "") -> list[Date]:
    """Return the dates in a text, and raise AmbiguousError if it reads two ways."""
    if datatype and not _OUR_CALENDAR.search(datatype):
        return []
    text = " ".join((text if text.isascii() else _plain_characters(text)).split())
    if len(text) > 1000 or edtf.is_no_date(text):
        return []
    if is_edtf(datatype) and "T" not in text and edtf.is_valid(text):
        return [Date(text.replace(" ", ""), datatype)]
    if datatype.startswith(XSD + "g") and xsd.is_well_formed(text, datatype):
        text = _ZONE.sub("", text)
        return [_typed(text)] if edtf.is_valid(text) else []
    try:
        return _period(text) if _PERIOD.search(text) else _list(text)
    except TwoReadingsError as error:
        is_one = not re.search(r"[;|] *\w|^ *(?:start|end) *=", text)
        certain = _typed(error.certain) if is_one and edtf.is_valid(error.certain) else None
        raise AmbiguousError(certain, str(error)) from None


def _plain_characters(text: str) -> str:
    """Return a text with ASCII's digits for those of any script, and no invisible marks."""
    categories = list(map(unicodedata.category, text))
    if "No" in categories:  # a raised digit is an edition or a footnote
        return ""
    text = "".join(
        str(int(character)) if category == "Nd" else character
        for character, category in zip(text, categories, strict=True)
        if category != "Cf"
    )
    text = re.sub(
        f"[{_HAN_DIGITS}]{{4}}",
        lambda run: "".join(str(_HAN_DIGITS.index(c)) for c in run[0]),
        text,
    )
    # The wide tilde of East Asian text is a dash, and not EDTF's "circa".
    return unicodedata.normalize("NFKC", re.sub("[～〜]", "–", re.sub("[‐‑−]", "-", text)))


def _list(text: str) -> list[Date]:
    """Return the dates of all the parts of a text, or none if one is not understood."""
    parts = [each.strip() for each in re.split("[;|]", text) if each.strip()]
    if parts[1:] and not written_dates.parts_stand_alone(text):
        return []
    found = list(map(_member, parts))
    return list(dict.fromkeys(chain(*found))) if all(found) else []


def _member(text: str) -> list[Date]:
    bare = text if text.endswith("..") else text.removesuffix(".").removesuffix(",")
    if date := _standard(bare):
        return [date]
    if edtf.has_form(bare) and re.match(r"-?\d{4}(?!-\d\d$)", bare):
        return []  # an impossible date, which no other reading may rescue
    found = written_dates.read(text)
    return list(map(_typed, found)) if all(map(edtf.is_valid, found)) else []


def _standard(text: str) -> Date | None:
    """Read a text that has no datatype to vouch for it as a standard form, if it is one."""
    if ":" in text or text.endswith("Z"):
        return _timestamp(text)
    if not edtf.is_valid(text) or re.fullmatch(r"\?-[12]\d{3}", text):  # that is "until"
        return None
    # Catalogues write "until 1950" so, far more often than they have anything from 1951 BC.
    if re.fullmatch(r"-\d{4}[?~%]?", text) and 1700 <= (until := int(text[1:5])) <= edtf.LAST_YEAR:
        raise TwoReadingsError(f"{until + 1} BC, or until {until}")
    if match := re.fullmatch(r"(\d{4})-([2-4]\d)([?~%]?)", text):
        return _typed(_part_of_year(*match.groups()))
    for year, number in re.findall(r"(\d{4})-([2-4]\d)", text):
        if int(number) > 24 or int(number) == int(year[2:]) + 1:
            if "/" not in text:
                return None  # a list in a cataloguer's brackets
            raise TwoReadingsError(f"that {year}-{number} is a part of {year}, or several years")
    # A mark before a year alone says what the mark after it says, which more programs read.
    text = re.sub(r"(?:^|(?<=/))([?~%])(-?[\dX]{4})(?=/|$)", r"\2\1", text.replace(" ", ""))
    start, _, end = text.partition("/")
    return _typed(start if start == end else text)


def _part_of_year(year: str, number: str, mark: str) -> str:
    """Read `2001-21`, which is EDTF's spring, and also how people write 2001 to 2021."""
    years = (int(number) - int(year)) % 100
    end, is_season = int(year) + years, int(number) < 25
    if number > year[2:] and (years == 1 or not is_season):
        return f"{year}{mark}/{end:04}{mark}"
    if is_season and (years == 0 or years > 30):
        return f"{year}-{number}{mark}"
    part = "a season" if is_season else "a part"
    raise TwoReadingsError(f"{part} of {year}, as in EDTF, or {year} to {end}")


def _typed(text: str) -> Date:
    """Give an EDTF text the XSD datatype that fits it, if there is one."""
    name = "gYear" if text[1:].isdigit() else _TYPES.get(len(text.lstrip("-")), "")
    return Date(text, XSD + name if name and xsd.is_well_formed(text, XSD + name) else EDTF)


def _timestamp(text: str) -> Date | None:
    datatype = XSD + "dateTime"
    if match := _STAMP.fullmatch(text):
        day, time, seconds, utc, hours, minutes = match.groups("")
        zone = "Z" if utc else hours and f"{hours}:{minutes or '00'}"
        text = f"{day}T{time}{seconds or ':00'}{zone}"
    elif _MAIL_STAMP.fullmatch(text):
        try:
            text = parsedate_to_datetime(text).isoformat()
        except ValueError:
            return None
    else:
        datatype = XSD + "date"
    is_sound = xsd.is_well_formed(text, datatype) and edtf.is_valid(text)
    return Date(text, datatype) if is_sound else None


def _period(text: str) -> list[Date]:
    """Read a DCMI Period. EDTF's intervals have no time of day."""
    matches = [_PERIOD_PART.fullmatch(each) for each in text.split(";") if each.strip()]
    parts = {match[1].lower(): match[2] for match in matches if match}
    is_iso = parts.get("scheme", "w3c").lower().startswith(("w3c", "iso"))
    if len(parts) < len(matches) or not is_iso:
        return []
    written = [parts.get(key, "") for key in ("start", "end")]
    days = [re.sub(r"T\d.*", "", each) for each in written]
    ends = [each if edtf.is_valid(each) else written_dates.point(each) for each in days]
    start, end = (found if each else ".." for found, each in zip(ends, days, strict=True))
    if not (start and end and edtf.is_valid(f"{start}/{end}")):
        return []
    others = [text for key, text in parts.items() if key not in ("start", "end", "scheme")]
    is_whole = not any(others) and days == written
    return [_typed(start if start == end else f"{start}/{end}")._replace(is_whole=is_whole)]
