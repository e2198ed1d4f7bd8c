"""What a heading such as `Quill, Marta, 1901-1975, photographer` says."""

import re
from typing import NamedTuple

from dctm.normalisation.words import fold, relators, word_list, words

PERSON, ORGANISATION = "person", "organisation"

_ROLE = re.compile(r"(?:,\s*([^,()]+)|\s*\(([^()]+)\)\.?)$")
_YEAR = r"(?:ca?\.?\s*)?(\d{4})\??"
_DATES = re.compile(
    rf"[,\s]+[(\[]?(?:(b|d|fl)\.?\s*)?{_YEAR}\s*(?:([-–—]|(?<=\s)(?=\d))\s*(?:{_YEAR})?)?\s*[)\]]?\.?$",
    re.IGNORECASE,
)
_NOT_A_NAME = re.compile(r"[\d:;/|@]")


class Heading(NamedTuple):
    spelling: str
    """As the source has it, less any role."""
    name: str
    """In direct order, where it is surely a person's."""
    key: str
    """The folded name in direct order."""
    inverted_key: str | None = None
    """The folded name as it was written, if that was inverted."""
    dates: str = ""
    kind: str | None = None
    role: str | None = None


def parse(text: str) -> list[Heading]:
    """The agents that a value names: none for a placeholder, and several for a sure list."""
    if ";" in text:
        parts = [_parse_one(part) for part in text.split(";") if part.strip()]
        # Anything else may be one person with an affiliation, or a body with its parent.
        if len(parts) > 1 and all(part and part.kind == PERSON for part in parts):
            return [part for part in parts if part]
    heading = _parse_one(text)
    return [heading._replace(spelling=text) if not heading.role else heading] if heading else []


def _parse_one(text: str) -> Heading | None:
    spelling = " ".join(text.split()).strip(" ;,")
    spelling, role = _split_role(spelling)
    if not any(c.isalnum() for c in spelling) or fold(spelling) in word_list("placeholders"):
        return None
    undated, dates = _split_dates(spelling)
    parts, generation = _split_generation([part.strip() for part in undated.split(",")])
    if _is_inverted(parts):
        family, given = parts
        direct = " ".join(filter(None, (_trim(given), family, generation)))
        sure = bool(dates) or _is_surely_personal(family, given)
        name, kind = (direct, PERSON) if sure else (_trim(undated), None)
        written = fold(f"{family} {given} {generation}")
        return Heading(spelling, name, fold(direct), written, dates, kind, role)
    name_words = words(undated)
    is_body = bool(word_list("organisations").intersection(name_words)) and len(name_words) > 1
    if (dates or generation) and len(parts) == 1 and _looks_like_name(parts[0], 5):
        direct = " ".join(filter(None, (_trim(parts[0]), generation)))
        return Heading(spelling, direct, fold(direct), None, dates, PERSON, role)
    kind = ORGANISATION if is_body and ";" not in spelling else None
    return Heading(spelling, _trim(spelling), fold(spelling), None, "", kind, role)


def _split_role(text: str) -> tuple[str, str | None]:
    match = _ROLE.search(text)
    if not match or not (code := relators().get((match[1] or match[2]).lower().strip(" ."))):
        return text, None
    name = text[: match.start()].rstrip(" ,")
    # "Quill, Ed" has a given name where "Marta Quill, ed." and "Quill, Marta, Ed." have a role.
    short = match[1] and len(match[1]) < 5 and "," not in name
    return (text, None) if short and not (" " in name and text.endswith(".")) else (name, code)


def _split_dates(text: str) -> tuple[str, str]:
    """The dates come back as `1901-1975`, `1962-`, `-1975` or `fl. 1832-1883`."""
    match = _DATES.search(text) if len(text) < 300 else None
    if not match or not (match[1] or match[3] is not None):
        return text, ""
    mark, first, last = (match[1] or "").lower(), match[2], match[4] or ""
    if mark == "fl":
        return text[: match.start()], f"fl. {first}-{last}".rstrip("-")
    return text[: match.start()], f"-{first}" if mark == "d" else f"{first}-{last}"


def _split_generation(parts: list[str]) -> tuple[list[str], str]:
    """Takes `Jr.` or `III` from wherever it stands."""
    for index, part in enumerate(parts):
        rest, _, last = part.rpartition(" ")
        alone = len(parts) == 2 and not rest and " " not in parts[0]  # "Quill, JR" has initials
        if last.lower().rstrip(".") in word_list("generations") and not alone and (rest or index):
            return [p for p in (*parts[:index], rest, *parts[index + 1 :]) if p], last
    return parts, ""


def _looks_like_name(text: str, most: int) -> bool:
    own = [word for word in words(text) if len(word) > 1 and word not in word_list("particles")]
    bodies = word_list("organisations") - word_list("also_family_names")
    return (
        bool(words(text))
        and len(own) <= most
        and text.count("(") == text.count(")")
        and not _NOT_A_NAME.search(text)
        and not (bodies | word_list("connectives")).intersection(own)
    )


def _is_inverted(parts: list[str]) -> bool:
    if len(parts) != 2 or not (_looks_like_name(parts[0], 3) and _looks_like_name(parts[1], 4)):
        return False
    if re.search(r"\b\w\.", parts[0]):  # a family name has no initials: "T. Varga, Contractor"
        return False
    family, given = words(parts[0]), words(parts[1])
    maybe_body = word_list("also_family_names").intersection(given + (family if family[1:] else []))
    return not maybe_body and fold(parts[1]) not in word_list("places")


def _is_surely_personal(family: str, given: str) -> bool:
    """`Rúa Varga, Ana Sofia` may as well be two people, and `Orbeck, TN` a place."""
    if re.fullmatch(r"[A-Z]{2,5}\.?", given) and not family.isupper():
        return False
    own = [word for word in family.split() if word.lower() not in word_list("particles")]
    return len(own) <= 1


def _trim(name: str) -> str:
    """Takes off a closing full stop, but not that of an initial or an abbreviation."""
    last = re.split(r"[\s.]", name.rstrip("."))[-1]
    return name[:-1] if name.endswith(".") and len(last) > 4 else name
