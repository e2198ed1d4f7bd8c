"""Dates as cataloguers write them, in the form of XSD or of EDTF (ISO 8601-2)."""

import re
import unicodedata
from email.utils import parsedate_to_datetime
from functools import cache, lru_cache
from typing import NamedTuple

from dctm.rdf import xsd
from dctm.rdf.namespaces import EDTF, XSD
from dctm.values.words import any_of, unaccented, word_table

_TYPES = {4: "gYear", 7: "gYearMonth", 10: "date"}
_STAMP = re.compile(
    r"(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(:\d\d(?:\.\d+)?)? ?(?:(Z|UTC|GMT)|([+-]\d\d):?(\d\d)?)?"
)
_PERIOD = re.compile(r"(?:^|;) *(start|end|name|scheme) *= *([^;]*)", re.IGNORECASE)
_UNITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
_ROMAN = [tens + units for tens in ("", "x", "xx") for units in _UNITS]
_SET = re.compile(r"[\[{](?:\.\.)?[\d-]{4,10}(?:(?:, ?|\.\.)[\d-]{4,10})*(?:\.\.)?[\]}]")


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


def read_date(text: str) -> list[Date]:
    """Return the dates in a text: none if it is not understood, or reads two ways."""
    try:
        return parse_date(text)
    except AmbiguousError:
        return []


@lru_cache(maxsize=2**14)
def parse_date(text: str) -> list[Date]:
    """Return the dates in a text, and raise AmbiguousError if it reads two ways."""
    text = " ".join(unicodedata.normalize("NFKC", text).split())
    if len(text) > 200:
        return []
    if stamp := _timestamp(text):
        return [stamp]
    if _SET.fullmatch(text) and re.search(r",|\.\.", text) and re.match(r".\.*\d{4}", text):
        return [Date(text.replace(" ", ""), EDTF)]
    if parts := {key.lower(): value.strip() for key, value in _PERIOD.findall(text)}:
        return _period(parts)
    found = [_expression(part) for part in text.split(";") if part.strip()]
    return [_typed(each) for each in found if each] if all(found) else []


def _typed(edtf: str) -> Date:
    """Give an EDTF text the XSD datatype that fits it, if there is one."""
    name = _TYPES.get(len(edtf.lstrip("-")), "")
    return Date(edtf, XSD + name if name and xsd.is_well_formed(edtf, XSD + name) else EDTF)


def _timestamp(text: str) -> Date | None:
    if match := _STAMP.fullmatch(text):
        day, time, seconds, utc, hours, minutes = match.groups("")
        zone = "Z" if utc else hours and f"{hours}:{minutes or '00'}"
        text = f"{day}T{time}{seconds or ':00'}{zone}"
    elif re.fullmatch(
        r"(?:\w{3}, )?\d\d? \w{3} \d{4} \d\d:\d\d(?::\d\d)? (?:GMT|UT|[+-]\d{4})", text
    ):
        try:
            text = parsedate_to_datetime(text).isoformat()
        except ValueError:
            return None
    elif re.fullmatch(r"\d{4}-\d\d-\d\d(?:Z|\+\d\d:\d\d)", text):
        return Date(text, XSD + "date") if xsd.is_well_formed(text, XSD + "date") else None
    else:
        return None
    return Date(text, XSD + "dateTime") if xsd.is_well_formed(text, XSD + "dateTime") else None


def _period(parts: dict[str, str]) -> list[Date]:
    """Read the parts of a DCMI Period. EDTF's intervals have no time of day."""
    if not parts.get("scheme", "w3c").lower().startswith(("w3c", "iso")):
        return []
    written = [parts.get(key, "") for key in ("start", "end")]
    ends = [_point(each.partition("T")[0].lower()) if each else ".." for each in written]
    interval = any(written) and _interval(*ends)
    is_whole = not parts.get("name") and "T" not in "".join(written)
    return [_typed(interval)._replace(is_whole=is_whole)] if interval else []


@cache
def _pattern(template: str) -> re.Pattern[str]:
    """Compile a pattern in which `{about}` stands for that word list, in all languages."""
    return re.compile(re.sub(r"\{([a-z]+)\}", lambda match: any_of(f"dates.{match[1]}"), template))


def _expression(text: str) -> str | None:
    """Return the EDTF for a date, a range or a choice of dates, or None."""
    text = unaccented(text.lower()).replace("©", "").replace("’", "'")
    text = re.sub(r"[\[\]()<>]", "", re.sub("[‐-―−~](?=.*\\d)(?!/)|[‐-―−]", "-", text)).strip(" ,")
    if not re.search(r"\d|[ivx]", text):
        return None
    text = re.sub(r"^(.+) \1$", r"\1", re.sub(r"(?<!\.)\.$", "", text))
    if (short := re.fullmatch(r"\d\d(\d\d)-(2[1-4])", text)) and int(short[2]) == int(short[1]) + 1:
        return _range(text)  # 1920-21 is two years, and not EDTF's spring of 1920
    if point := _point(text):
        return point
    if match := _pattern(r"({about}\.? ?)?(?:({before})|{after})\b[ -]*(.+)").fullmatch(text):
        point = _point((match[1] or "") + match[3])
        return point and (f"../{point}" if match[2] else f"{point}/..")
    if len(choices := _pattern(" {or} ").split(text)) > 1:
        points = [_point(each) or "" for each in choices]
        are_plain = all(re.fullmatch(r"[\d-]+", each) for each in points)
        return f"[{','.join(points)}]" if are_plain else None
    return _range(_pattern(r"^{from} ").sub("", text))


def _range(text: str) -> str | None:
    about = _pattern(r"{about}\b\.? ?").match(text)
    for cut in _pattern(r" {to} | ?--? ?|/|_(?=\d)").finditer(text):
        left, right = text[: cut.start()].strip(), text[cut.end() :].strip()
        if left in ("", "..") or right in ("", "..", "?", "present", "9999"):
            start, end = (_point(left), "..") if left.strip(".") else ("..", _point(right))
            if interval := _interval(start, end):
                return interval
            continue
        start, end = _point(left), _point(right)
        if start and not end and re.fullmatch(r"\d\d?", right):  # 1912-13, and 1882 November 1-2
            is_year = len(right) == 2 and len(start.rstrip("~?%")) == 4
            is_day = len(start) == 10 and re.search("[a-z]", left)
            if is_year or is_day:
                end = _point(start[:2] + right if is_year else start[:8] + right)
        elif not (start and end) and re.search("[a-z]", text):  # 1-2 March 1882; March 1-2, 1882
            start, end = _completed(left, right), _completed(right, left)
        if about and end and end[-1] not in "~?%":
            end += "~"
        if interval := _interval(start, end):
            return interval
    return None


def _completed(text: str, other: str) -> str | None:
    """Return one end of a range, with the year and the month that only the other end names."""
    years = [] if re.search(r"\d{4}", text) else re.findall(r"\d{4}", other)
    months = [] if _months(text) or not re.search(r"\b\d\d?\b", text) else _months(other)
    return _point(" ".join([text, *months[:1], *years[:1]]))


def _months(text: str) -> list[str]:
    return [word for word in re.findall("[a-z]+", text) if word in word_table("months")]


def _interval(start: str | None, end: str | None) -> str | None:
    if not (start and end) or start == end == "..":
        return None
    low, high = start.rstrip("~?%").replace("X", "0"), end.rstrip("~?%").replace("X", "9")
    if ".." not in (start, end) and "-" not in (low[0], high[0]) and low > high + "~":
        return None
    return start if start == end else f"{start}/{end}"


def _point(text: str) -> str | None:
    """Return the EDTF for one date, with its mark of doubt, or None."""
    text, about = _pattern(r"(?<![a-z]){about}(?:\. ?| |(?=\d))(?=.*\w)|[~%]$").subn(
        "", re.sub(r"(?<=\d)\.? ?b\.? ?c\.?(?:e\.?)?$", " bc", text)
    )
    text, doubt = _pattern(
        r"{doubt} |(?:(?<=\d{4})|(?<=[a-z ])|(?<=-\d\d)|(?<=\d--)|(?<=\d{3}-))\?$|^\? ?(?=\d{4})"
    ).subn("", text)
    text = _pattern(r"(?<![a-z]){filler}\b[ .-]*").sub("", text).strip(" ,.")
    if not (date := _plain_date(text)):
        return None
    return date + ("%" if about and doubt else "~" if about else "?" if doubt else "")


def _plain_date(text: str) -> str | None:
    text = re.sub(r"(?<=\d) ?[年月년월] ?(?=\d)", "-", text).rstrip("年月日년월일")
    if match := re.fullmatch(
        r"(\d{4}|[x?]{4})(?:[-/. ](\d\d?|[x?u]{2})(?:[-/. ](\d\d?|[x?u]{2}))?)?", text
    ):
        year, month, day = match.groups("")
        is_next_year = month.isdigit() and int(month) == int(year[2:].strip("x?") or 0) + 1
        if is_next_year and not day and "/" in text:
            return None  # 1904/05 is two years
        return _day(year, month, day) if year.isdigit() or month.isdigit() else None
    if match := re.fullmatch(r"([12]\d{3})(\d\d)(\d\d)", text):
        return _day(*match.groups())
    if match := re.fullmatch(r"(\d{3})[-x?u_*]|(\d\d)[-x?u_*.]{2}", text):
        return (match[1] or match[2]).ljust(4, "X")
    if match := re.fullmatch(r"(\d{3})0[ -]?('?s|er|'?erne|tallet|talet)", text):
        if match[1][-1] != "0" or (match[1] == "200" and match[2][-1] == "s"):
            return f"{match[1]}X"
        if match[2].startswith("tal"):
            return f"{match[1][:2]}XX"
        raise AmbiguousError(Date(f"{match[1][:2]}XX", EDTF), "a decade or a century")
    if match := _pattern(
        r"(\d\d?|[ivx]+)(?:st|nd|rd|th|e|eme|\.)?[ -]?{century}|{century} (\d\d?|[ivx]+)"
    ).fullmatch(text):
        word = match[1] or match[2]
        number = int(word) if word.isdigit() else _ROMAN.index(word) if word in _ROMAN else 0
        return f"{number - 1:02}XX" if 0 < number < 23 else None
    if match := _pattern(r"(\d{1,4}) {bc}").fullmatch(text):
        return f"{1 - int(match[1]):05}" if int(match[1]) > 1 else None
    if match := re.fullmatch(r"(?:(\d\d?) ?([-/.]) ?)?(\d\d?) ?([-/.]) ?(\d{4}|\d\d)", text):
        return _numeric(match[1], match[3], match[5]) if match[2] in (None, match[4]) else None
    return _in_words(text)


def _numeric(first: str | None, second: str, year: str) -> str | None:
    if not first:
        return _day(year, second, "") if len(year) == 4 and int(second) < 13 else None
    if len(year) == 2:
        raise AmbiguousError(None, "a date in more than one century")
    readings = sorted({*filter(None, (_day(year, first, second), _day(year, second, first)))})
    if readings[1:] and "0" not in (first.lstrip("0") or "0", second.lstrip("0") or "0"):
        raise AmbiguousError(_typed(year), " or ".join(readings))
    return min(readings, key=len, default=None)


def _in_words(text: str) -> str | None:
    tokens = re.sub(r"(?<=\d)(?:st|nd|rd|th|er)\b|[,./]", " ", text).split()
    if len(tokens) == 1 and re.fullmatch(
        r"\d\d?-[a-z]+-\d{4}|\d{4}-[a-z]+(?:-\d\d?)?|[a-z]+-\d{4}", text
    ):
        tokens = text.split("-")
    months = [word_table("months")[token] for token in tokens if token in word_table("months")]
    years = [token for token in tokens if re.fullmatch(r"\d{4}", token)]
    days = [token for token in tokens if re.fullmatch(r"\d\d?", token)]
    if len(months) == len(years) == 1 and len(tokens) == 2 + len(days) < 4:
        return _day(years[0], months[0], "".join(days))
    return None


def _day(year: str, month: str, day: str) -> str | None:
    """Return the EDTF for a date's parts. Those that are not known become X, or are left off."""
    parts = [each.zfill(2) if each.isdigit() and int(each) else "XX" for each in (month, day)]
    year = year if year.isdigit() else "XXXX"
    if year == "0000" or "2200" < year < "XXXX":
        return None
    if parts[0] in ("21", "22", "23", "24") and not day:
        return f"{year}-{parts[0]}"
    if "12" < parts[0] < "XX":
        return None
    if parts[1] != "XX" and int(parts[1]) > xsd.days_in(
        int(year.replace("XXXX", "2000")), int(parts[0].replace("XX", "1"))
    ):
        return None
    return re.sub("(-XX)+$", "", "-".join([year, *parts]))
