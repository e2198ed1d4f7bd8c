"""A spreadsheet's cell as its number format shows it, by the format codes of ECMA-376.

Dates and times are the exception: they are given in ISO form, to the precision that is shown.
"""

import datetime
import operator
import re
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

_TOKEN = re.compile(r'"[^"]*"?|[\\_*].|\[[^\]]*\]|general|am/pm|a/p|e[+-]|.', re.I | re.S)
_CONDITION = re.compile(r"\[(<=|>=|<>|[<>=])\s*(-?\d+(?:\.\d+)?)\]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_FRACTION = re.compile(r"(?:([0#?,]+)'+)?([0#?]+)/([0#?]+|'[0']*)")
_DIGITS = ("0", "#", "?")
_SIGNIFICANT = Context(prec=15)  # all that a spreadsheet keeps of a number
_WIDE = Context(prec=2000, rounding=ROUND_HALF_UP)
_LONGEST_CODE = 255


class Shown(NamedTuple):
    """What a cell with a number shows."""

    text: str
    is_rounded: bool = False
    """Whether the number has digits that are not shown."""
    hides_year: bool = False
    """Whether it is a date that shows only its day or month."""


class _Section(NamedTuple):
    """The part of a format code that is for one range of numbers, or for text."""

    kinds: str
    """A character for each token: its own, `'` for plain text, `G` for General, `[` for `[h]`."""
    texts: tuple[str, ...]
    condition: tuple[str, Decimal] | None


def parse_number(text: str) -> Decimal:
    """Return the number that a cell holds, without the noise of binary fractions."""
    if text.isdecimal() and len(text) < 300:
        return Decimal(text)
    if not (number := _SIGNIFICANT.create_decimal_from_float(float(text))).is_finite():
        raise ValueError(f"{text} is no number")
    return number


def plain_number(number: Decimal) -> str:
    """Return a number with all its digits, and no exponent."""
    return f"{number.normalize(_WIDE):f}" if number else "0"


def show_text(text: str, code: str) -> str:
    """Return a text with what its format puts round it, as `"MS-"@` does."""
    kinds, texts, _ = _sections(code)[-1]
    if "@" not in kinds or kinds.strip("@'/.,") or not text.strip():
        return text
    return "".join(text if k == "@" else t for k, t in zip(kinds, texts, strict=True))


def show_number(number: Decimal, code: str, epoch: datetime.datetime) -> Shown:
    """Return what a number shows under a format code. `epoch` is the workbook's day 0."""
    section, is_signed = _section_for(number, _sections(code))
    kinds = section.kinds
    if _is_date(kinds):
        return _with_qualifier(_show_serial(number, kinds, epoch), section)
    # An exponent would cost an ISBN its digits, and a format that shows nothing the whole value.
    if "E" in kinds or not "".join(section.texts).strip():
        return Shown(plain_number(number))
    size = _WIDE.scaleb(number.copy_abs(), 2 * kinds.count("%"))
    if "G" in kinds or "@" in kinds:
        pairs = zip(kinds, section.texts, strict=True)
        shown = Shown("".join(plain_number(size) if k in "G@" else t for k, t in pairs))
    elif (fraction := _FRACTION.search(kinds)) and re.search("[#?]", fraction[0]):
        shown = _show_fraction(size, section, fraction)
    else:
        shown = _show_digits(size, section)
    # A colour may be all that marks a negative number, and text has no colours.
    is_marked = not is_signed and re.search(r"[^\d\s.,%]", shown.text)
    sign = "-" if number < 0 and not is_marked and re.search("[1-9]", shown.text) else ""
    return shown._replace(text=sign + " ".join(shown.text.split()) or plain_number(number))


def show_moment(moment: datetime.datetime, code: str) -> Shown:
    """Return a date and time that a cell holds as such, and not as a number of days."""
    kinds = _sections(code)[0].kinds
    return _show_moment(moment, kinds if _is_date(kinds) else "ymdh")


@lru_cache(maxsize=1024)
def _sections(code: str) -> tuple[_Section, ...]:
    sections, kinds, texts, condition = [], "", list[str](), None
    for token in [*_TOKEN.findall(code[:_LONGEST_CODE]), ";"]:
        if token == ";":
            sections.append(_Section(kinds, tuple(texts), condition))
            kinds, texts, condition = "", [], None
        elif match := _CONDITION.fullmatch(token):
            condition = match[1], Decimal(match[2])
        else:
            kind, text = _read_token(token)
            kinds += kind
            texts.append(text)
    return tuple(sections)


def _read_token(token: str) -> tuple[str, str]:
    """Return a token's kind, and the text that it shows if it is no placeholder."""
    lower = token.lower()
    if token == "e":  # the year of an era
        return "y", token
    if len(token) == 1:
        return (lower if lower in "0#?.,%/@ymdhs" else "'"), token
    if lower in ("general", "e+", "e-"):
        return lower[0].upper(), token
    if re.fullmatch(r"\[(?:h+|m+|s+)\]", lower):
        return "[", token
    if token.startswith("[$"):  # a currency, and after the hyphen a locale
        return "'", token[2:-1].partition("-")[0]
    # What is left out is a colour, or padding.
    return "'", {'"': token.strip('"'), "\\": token[1], "_": " "}.get(token[0], "")


def _section_for(number: Decimal, sections: tuple[_Section, ...]) -> tuple[_Section, bool]:
    """Return the section for a number, and whether a minus sign is to be put before it."""
    if len(sections) > 1 and "@" in sections[-1].kinds:
        sections = sections[:-1]
    sections = sections[:3]
    usual = [(">" if len(sections) > 2 else ">=", Decimal(0)), ("<", Decimal(0))]
    for index, section in enumerate(sections):
        if index == len(sections) - 1 and (index == 2 or not section.condition):
            return section, index != 1 or bool(sections[0].condition)
        comparison, bound = section.condition or usual[min(index, 1)]
        if _COMPARISONS[comparison](number, bound):
            return section, not (comparison in ("<", "<=", "=") and bound <= 0)
    return _sections("General")[0], True


def _show_digits(size: Decimal, section: _Section) -> Shown:
    kinds = section.kinds
    point = kinds.index(".") if "." in kinds else len(kinds)
    whole = [index for index in range(point) if kinds[index] in _DIGITS]
    decimals = [index for index in range(point, len(kinds)) if kinds[index] in _DIGITS]
    texts = list(section.texts)
    if not whole and not decimals:
        return Shown("".join(texts))
    is_grouped = False
    for commas in re.finditer(r"(?<=[0#?]),+", kinds):
        texts[commas.start() : commas.end()] = [""] * len(commas[0])
        if kinds[commas.end() : commas.end() + 1] in _DIGITS:
            is_grouped = True
        else:  # each comma after the digits stands for a thousand
            size = _WIDE.scaleb(size, -3 * len(commas[0]))
    rounded = _WIDE.quantize(size, Decimal(1).scaleb(-len(decimals)))
    before, _, after = f"{rounded:f}".partition(".")
    before, after = before.lstrip("0"), after.rstrip("0")
    for place, index in enumerate(decimals):
        texts[index] = after[place : place + 1] or _padding(kinds[index])
    if decimals and not any(texts[index] for index in decimals):
        texts[point] = ""
    digits = [*reversed(before), *(_padding(kinds[i]) for i in whole[::-1][len(before) :])]
    if is_grouped:
        digits = [f"{d}," if d and n and n % 3 == 0 else d for n, d in enumerate(digits)]
    for index, digit in zip(reversed(whole), digits, strict=False):
        texts[index] = digit
    first = whole[0] if whole else point  # it takes the digits that have no place of their own
    texts[first] = "".join(reversed(digits[len(whole) :])) + texts[first]
    return Shown("".join(texts), rounded != size)


def _padding(kind: str) -> str:
    return "0" if kind == "0" else ""


def _show_fraction(size: Decimal, section: _Section, match: re.Match[str]) -> Shown:
    exact, end = Fraction(size), match.end()
    fixed = re.match(r"[1-9]\d*", "".join(section.texts[match.start(3) : end]))
    if fixed:
        below, end = int(fixed[0]), match.start(3) + len(fixed[0])
    else:
        below = exact.limit_denominator(10 ** len(match[3]) - 1).denominator
    parts = int(exact * below + Fraction(1, 2))
    whole, above = divmod(parts, below) if match[1] else (0, parts)
    number = f"{whole or ''} {above}/{below}".lstrip() if above else str(whole)
    text = "".join([*section.texts[: match.start()], number, *section.texts[end:]])
    return Shown(text, Fraction(parts, below) != exact)


def _is_date(kinds: str) -> bool:
    # Some programs leave the letters of MS-0000 unquoted. A time has zeros only after its seconds.
    return bool(re.search(r"[ymdhs\[]", kinds)) and not re.search(
        "[0#?G]", re.sub(r"(?<=[s\[])\.0+", "", kinds)
    )


def _show_serial(days: Decimal, kinds: str, epoch: datetime.datetime) -> Shown:
    """Return the date, the time of day or the duration that a number of days stands for."""
    from openpyxl.utils.datetime import from_excel

    has_time = re.search(r"[hs\[]", kinds)
    if has_time and days >= 0 and ("[" in kinds or days < 1):
        minutes, seconds = divmod(round(days * 86400), 60)
        return Shown(f"{minutes // 60:0{1 if '[' in kinds else 2}}:{minutes % 60:02}:{seconds:02}")
    try:
        moment = from_excel(float(days), epoch)
    except (OverflowError, ValueError):
        moment = None
    if not isinstance(moment, datetime.datetime):  # no calendar has it, so it was meant as a number
        return Shown(plain_number(days))
    return _show_moment(moment, kinds)


def _with_qualifier(date: Shown, section: _Section) -> Shown:
    """Return a date with the word or the question mark that its format adds, as `"ca. "yyyy`."""
    kinds, texts = section.kinds, section.texts
    before = "".join(texts[: len(kinds) - len(kinds.lstrip("'"))]).strip()
    after = "?" if "".join(texts).rstrip().endswith("?") else ""
    start = f"{before} " if re.fullmatch(r"(?!g+$)[A-Za-z]+\.?", before) else ""
    return date._replace(text=start + date.text + after)


def _show_moment(moment: datetime.datetime, kinds: str) -> Shown:
    day, hides_year = moment.date().isoformat(), "y" not in kinds
    if "h" in kinds and (moment.time() != datetime.time() or not re.search("[yd]", kinds)):
        return Shown(moment.isoformat(timespec="seconds"), hides_year=hides_year)
    # A cell that shows March 1931 holds the first of the month, which nobody meant.
    return Shown(day if "d" in kinds else day[: 7 if "m" in kinds else 4], hides_year=hides_year)
