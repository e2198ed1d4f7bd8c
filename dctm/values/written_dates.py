"""Dates as cataloguers write them, put in EDTF.

A rule applies only if it accounts for every character. The words are in `vocab/words/`. What comes
out may still be impossible, such as 30 February: `dates` checks that.
"""

import re
from functools import cache

from dctm.values import edtf
from dctm.values.words import any_of, unaccented, word_table

_UNITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
_ROMAN = [tens + units for tens in ("", "x", "xx") for units in _UNITS]
_ORDINAL = r"(\d\d?|[ivx]+)(?:st|nd|rd|th|e|eme|er|\.)?"
_MARKS = {(False, False): "", (True, False): "~", (False, True): "?", (True, True): "%"}
_OPEN_ENDS = ("", "..", "?", "present", "9999")
_MOST_CHARACTERS = 200


class TwoReadingsError(ValueError):
    """A text that reads two ways. `certain` is the EDTF for what both agree on, or empty."""

    def __init__(self, readings: str, certain: str = "") -> None:
        super().__init__(readings)
        self.certain = certain


def read(text: str) -> list[str]:
    """Return the EDTF for each date, range or choice of dates in a text, or nothing."""
    if not (tidy := _tidied(text)):
        return []
    tidy = _pattern(r"^(?:{events}\b[ .:=]*)+").sub("", tidy)
    if single := _years_or_month(tidy) or _point(tidy):
        return [single]
    try:
        if single := _expression(tidy):
            return [single]
        return _list(tidy) if parts_stand_alone(text) else []
    except TwoReadingsError as error:
        raise TwoReadingsError(
            str(error)
        ) from None  # what is certain of a part is not of the whole


def point(text: str) -> str | None:
    """Return the EDTF for a text that is one date, or None."""
    return _point(_tidied(text))


def parts_stand_alone(text: str) -> bool:
    """Whether the members of a list, if the text is one, can be read each by itself.

    They cannot if one is of another event, as in `1985, c1984`, or if they share one "BC".
    """
    parts = [part for part in _pattern("[;|,&]| {and} ").split(text.lower()) if _has_year(part)]
    if len(parts) < 2:
        return True
    are_bc = {"bc" in _tidied(part).split() for part in parts}
    events = _pattern(r"©|\bc\d|\b{events}\b")
    return len(are_bc) == 1 and not any(events.search(unaccented(part)) for part in parts[1:])


@cache
def _pattern(template: str) -> re.Pattern[str]:
    """Compile a pattern in which `{about}` stands for that word list, in all languages."""
    return re.compile(re.sub(r"\{([a-z]+)\}", lambda match: any_of(f"dates.{match[1]}"), template))


@cache
def _era(name: str) -> re.Pattern[str]:
    """Compile a pattern for the ways to write an era, with or without stops and spaces."""
    return re.compile(rf"(?<![a-z]){any_of(f'dates.{name}').replace(' ', '[ .-]*')}(?![a-z])\.?")


def _has_year(text: str) -> bool:
    return bool(re.search(r"\d{3}", text) or _era("bc").search(text))


def _tidied(text: str) -> str:
    """Return a text in lower case and without a cataloguer's brackets, or nothing if in doubt."""
    text = unaccented(text.lower()).replace("©", " ").replace("’", "'").strip(" ,")
    if len(text) > _MOST_CHARACTERS or re.search(r"\d{4}\W{0,2}[\[(]\d\d?[\])]", text):
        return ""  # 1950 (3) is an issue or another year, and not March
    text = re.sub(r"[\[\]()]", "", re.sub(r"<([^<>]*)>", r"\1", text))
    text = re.sub("^>=? ?", "after ", re.sub("^<=? ?", "before ", text))
    for era in ("bc", "ad"):
        text = _era(era).sub(f" {era} ", text)
    text = " ".join(re.sub(r"(?<!\.)\.$", "", text.strip(" ,")).split())
    # A long dash or a tilde parts two years, and never a year from its month.
    text = re.sub(r"(?<![\d‒-―-])(\d\d(\d\d))[‒-―~](\d\d)(?![\d‒-―-])", _short_range, text)
    text = re.sub(r"(?<=[^/ -]) ?~(?= ?\d)|[‒-―]", "-", re.sub(r"^[‒-―](?=[12]\d{3})", "- ", text))
    return re.sub(r"^(.+) \1$", r"\1", text)


def _short_range(match: re.Match[str]) -> str:
    return f"{match[1]} - {match[3]}" if match[3] > match[2] or match[2] > "89" else match[0]


def _list(text: str) -> list[str]:
    """Read `1938, 1943` and `March and April 1918`. A comma may also stand within a date."""
    if _pattern(r"\b(?:{or}|{between})\b").search(text):
        return []
    parts = _pattern(",? (?:{and}|&) ").split(text)
    if len(parts) == 2 and not all(map(_has_year, parts)):
        start, end = _ends(*parts)
        return [start, end] if start and end else []
    members, waiting = [], ""
    for part in ",".join(parts).split(","):
        waiting += part if not waiting else f",{part}"
        if _has_year(part):
            members.append(waiting.strip())
            waiting = ""
    found = [each for each in map(_expression, members) if each] if members[1:] else []
    return found if len(found) == len(members) and not waiting else []


def _expression(text: str) -> str | None:
    """Return the EDTF for a date, a range or a choice of dates, or None."""
    if not re.search(r"\d|[ivx]", text):
        return None
    if single := _years_or_month(text) or _point(text):
        return single
    open_ended = _pattern(r"({about}\.? ?)?(?:({before})|{after})\b(?: - |-| ?)(.+)")
    if match := open_ended.fullmatch(text):
        single = _point((match[1] or "") + match[3])
        return single and (f"../{single}" if match[2] else f"{single}/..")
    if _pattern(" {or} ").search(text):
        return _choice(text)
    if match := _pattern(r"({about}\.? ?|{doubt} )?{between} (.+)").fullmatch(text):
        return _range((match[1] or "") + _pattern(" (?:{and}|&) ").sub(" - ", match[2]))
    return _range(_pattern(r"^{from} ").sub("", text))


def _years_or_month(text: str) -> str | None:
    """Read a year and a small number as two years, if they are. Raise if they may be a month."""
    match = re.fullmatch(r"([a-z][a-z.=: ]*|~)?(\d{4})([-/])(\d\d?)(\??)", text)
    if not match or _months(text):
        return None
    words, year, separator, number, doubt = match.groups("")
    years = (int(number) - int(year)) % 10 ** len(number)
    end = int(year) + years
    is_later = number > year[-len(number) :]
    if years == 1 and len(number) == 2 and (separator == "/" or not 0 < int(number) < 13):
        return _range(f"{words}{year} - {end}{doubt}")  # 1904/05, 1920-21 and 1999-00
    may_be_years = is_later if separator == "-" else years == 1
    is_unclear = (may_be_years and 0 < int(number) < 13) or (number == "00" and 1 < years <= 10)
    if is_unclear and _point(words + year):
        month = f"{year}-{number:0>2}" if int(number) else year
        raise TwoReadingsError(f"{month}, or {year} to {end}")
    return None


def _choice(text: str) -> str | None:
    choices = _pattern(r",? {or} |(?<=\d{4}), (?=\d{4})").split(text)
    points = list(_ends(*choices) if len(choices) == 2 else map(_point, choices))
    plain = [each for each in points if each and re.fullmatch(r"[\d-]+", each)]
    is_one_era = len({each[0] == "-" for each in plain}) == 1
    return f"[{','.join(plain)}]" if plain == points and is_one_era else None


def _range(text: str) -> str | None:
    """Return the EDTF for a range, if just one of the places where it may be cut gives one."""
    # After a year with a minus sign, a second hyphen is the next year's sign.
    dash = "-" if re.match(r"-\d", text) else "--?"
    found = set()
    for cut in _pattern(rf" {{to}} | ?{dash} ?|/|_(?=\d)").finditer(text):
        left, right = text[: cut.start()].strip(), text[cut.end() :].strip()
        if left in ("", "..", "?"):
            found.add(_interval("..", _point(right)))
        elif right in _OPEN_ENDS:
            found.add(_interval(_point(left), ".."))
        else:
            start, end = _ends(left, right)
            # What stands before the whole range is said of both its ends.
            about = _pattern(r"{about}(?![a-z])|~").match(text)
            if end and end[-1] not in "~?%" and start and start[-1] in "~?%":
                end += _MARKS[bool(about), bool(_pattern("{doubt} ").match(text))]
            found.add(_interval(start, end))
    found.discard(None)
    return found.pop() if len(found) == 1 else None


def _ends(left: str, right: str) -> tuple[str | None, str | None]:
    """Return two dates, each with what only the other names: era, century, year or month."""
    if (era := re.search(r"\b(?:bc|ad)\b", right)) and not re.search(r"\b(?:bc|ad)\b", left):
        left += f" {era[0]}"
    elif re.search(r"\bad\b", left) and not era:
        right += " ad"
    if (word := _pattern(r"\b{century}\b").search(right)) and word[0] not in left:
        left = re.sub(rf"(?<!\w)({_ORDINAL})(?=(?: bc| ad)?$)", rf"\1 {word[0]}", left, count=1)
    start, end = _point(left), _point(right)
    if start and end:
        if "bc" in left.split() and not era and end[:4] < start[1:5]:
            return None, None  # 1850 BC - 1700
        if start.endswith("-24") and end == str(int(start[:4].replace("X", "0")) + 1):
            return start, start  # winter 1950-1951
        return start, end
    if start and start[0] != "-" and re.fullmatch(r"\d\d?(?:'?s)?\??", right):
        if re.fullmatch(r"\d{3}[\dX][~?%]?", start) and right[:2].isdigit():  # 1912-13
            is_next_century = start[2] == "9" and right[:2] <= "12"
            return start, _point(f"{int(start[:2]) + is_next_century:02}{right}")
        # 1882 November 1-2, but not 5 February 1711/12
        is_day = re.fullmatch(r"\d{4}-\d\d-\d\d", start) and re.search(r"[a-z]\W+\d\d?$", left)
        return start, _point(start[:8] + right) if is_day else None
    if _months(left) or _months(right):  # 1-2 March 1882; March 1-2, 1882
        return _completed(left, right), _completed(right, left)
    return start, end


def _completed(text: str, other: str) -> str | None:
    """Return one end of a range, with the year and the month that only the other end names."""
    years = [] if re.search(r"\d{4}", text) else re.findall(r"\d{4}", other)
    months = [] if _months(text) or not re.search(r"(?<!\d)\d\d?(?!\d)", text) else _months(other)
    return _point(" ".join([text, *months[:1], *years[:1]]))


def _months(text: str) -> list[str]:
    return [word for word in re.findall("[a-z]+", text) if word in word_table("months")]


def _interval(start: str | None, end: str | None) -> str | None:
    if not (start and end and edtf.is_valid(f"{start}/{end}")):
        return None
    if start == end:
        return start
    first, last = edtf.span(start), edtf.span(end)
    # In `March - 1883` one end lies within the other, so it is no range.
    if first and last and first != last and "X" not in start + end and first.last >= last.first:
        return None
    return f"{start}/{end}"


def _point(text: str) -> str | None:
    """Return the EDTF for one date, with its mark of doubt, or None."""
    text = re.sub(r"(?:%|\?~|~\?)$", "~?", text)
    text, doubt = _pattern(
        r"(?<![a-z]){doubt} |(?:(?<=\d{4})|(?<=[a-z ~])|(?<=-\d\d)|(?<=\d--)|(?<=\d{3}-))\?$"
        r"|^\? ?(?=\d{4})|(?<=\d)\?(?= bc$)"
    ).subn(" ", text)
    # One letter after a year, as in 1385 h, is more likely another calendar's than "circa".
    text, about = _pattern(
        r"(?<![a-z]){about}(?:[.=:]+ ?| |(?=\d))(?=.*\w)|(?<![a-z])(?=\w\w){about}\.?$|^~|~$"
    ).subn(" ", text.strip())
    text = _pattern(r"(?<![a-z]){filler}\b(?:[.-]|:)?").sub(" ", text)
    text = re.sub(r"^[ ,]+|[ ,]+$|(?<!\.)\. *$", "", " ".join(text.split()))
    date = _plain_date(text)
    return date and date + _MARKS[bool(about), bool(doubt)]


def _plain_date(text: str) -> str | None:
    if match := re.fullmatch(r"(?:(bc|ad) )?(.+?)(?: (bc|ad))?", text):
        before, text, after = match.groups("")
        if before + after == "bc":
            return _before_christ(text)
        if before and after:
            return None
        if (before or after) and re.fullmatch(r"\d{1,3}", text):
            return text.zfill(4)
    if re.fullmatch(r"-(?:0\d|2[3-9]|[3-9]\d)\d\d", text):  # cannot be "until" that year
        return text
    text = re.sub(r"(?<=\d) ?[年月년월] ?(?=\d)", ".", text).rstrip("年月日년월일")
    if match := re.fullmatch(
        r"(\d{4}|[x?u]{4})(?:([-/. ]|\. )(\d\d?|[x?u]{2})(?:\2(\d\d?|[x?u]{2}))?)?", text
    ):
        return _day(match[1], match[3] or "", match[4] or "")
    if match := re.fullmatch(r"([12]\d{3})(\d\d)(\d\d)", text):
        return _day(*match.groups())
    if match := re.fullmatch(r"(\d{3})[-x?u_*]|(\d\d)[-x?u_*.]{2}", text):
        return (match[1] or match[2]).ljust(4, "X")
    if match := re.fullmatch(r"(\d{3})0[ -]?('?s|er|'?erne|tallet|talet)", text):
        if match[1][-1] != "0" or (match[1] == "200" and match[2][-1] == "s"):
            return f"{match[1]}X"
        if match[2].startswith("tal"):
            return f"{match[1][:2]}XX"
        raise TwoReadingsError("a decade or a century", f"{match[1][:2]}XX")
    if number := _century(text):
        return f"{number - 1:02}XX"
    if match := re.fullmatch(r"(?:(\d\d?) ?([-/.]) ?)?(\d\d?) ?([-/.]) ?(\d{4}|\d\d)", text):
        return _numeric(match[1], match[3], match[5]) if match[2] in (None, match[4]) else None
    return _in_words(text)


def _century(text: str) -> int:
    """Return the number of the century that a text names, or 0."""
    pattern = _pattern(rf"{_ORDINAL}[ -]?{{century}}\.?|{{century}} (\d\d?|[ivx]+)")
    if not (match := pattern.fullmatch(text)):
        return 0
    word = match[1] or match[2]
    return int(word) if word.isdigit() else _ROMAN.index(word) if word in _ROMAN else 0


def _before_christ(text: str) -> str | None:
    """Return a year or a century BC. XSD and EDTF count 1 BC as the year 0, so 44 BC is -0043."""
    if number := _century(text):
        return f"-{number - 1:02}XX"
    if not re.fullmatch(r"\d{1,10}|\d{1,3}(?:,\d00){1,2}", text):
        return None
    years = int(text.replace(",", "")) - 1
    return None if years < 1 else f"-{years:04}" if years < 10000 else f"Y-{years}"


def _numeric(first: str | None, second: str, year: str) -> str | None:
    if not first:
        return _day(year, second, "") if len(year) == 4 else None
    if len(year) == 2:
        raise TwoReadingsError("a date in more than one century")
    both = filter(None, (_day(year, first, second), _day(year, second, first)))
    readings = sorted(set(filter(edtf.is_valid, both)))
    if readings[1:] and int(first) and int(second):
        raise TwoReadingsError(" or ".join(readings), year)
    return min(readings, key=len, default=None)


def _in_words(text: str) -> str | None:
    tokens = re.sub(r"(?<!\d{3})(?<=\d)(?:st|nd|rd|th|er)\b|[,./]", " ", text).split()
    if len(tokens) == 1 and re.fullmatch(
        r"\d\d?-[a-z]+-\d{4}|\d{4}-[a-z]+(?:-\d\d?)?|[a-z]+-\d{4}", text
    ):
        tokens = text.split("-")
    months = [word_table("months")[token] for token in tokens if token in word_table("months")]
    years = [token for token in tokens if re.fullmatch(r"\d{4}", token)]
    days = [token for token in tokens if re.fullmatch(r"\d\d?", token)]
    if not len(months) == len(years) == 1 or len(tokens) != 2 + len(days) or days[1:]:
        return None
    if months[0] > "12":  # a season
        return None if days else f"{years[0]}-{months[0]}"
    if days and re.search(r"\d{4}/\d", text):  # May 1950/12
        return None
    return _day(years[0], months[0], "".join(days))


def _day(year: str, month: str, day: str) -> str | None:
    """Return the EDTF for a date's parts. Those that are not known become X, or are left off."""
    parts = [each.zfill(2) if each.isdigit() and int(each) else "XX" for each in (month, day)]
    if "12" < parts[0] < "XX":
        return None
    return re.sub("(-XX)+$", "", "-".join([year if year.isdigit() else "XXXX", *parts]))
