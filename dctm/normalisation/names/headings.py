"""The agents that one value names, each with its roles and affiliations."""

import html
import re
from functools import cache
from typing import NamedTuple

from dctm.normalisation.names.parsing import ORGANISATION, PERSON, Name, body_words, parse_name
from dctm.normalisation.names.qualifiers import split_dates
from dctm.values.authorities import split_ids
from dctm.values.words import (
    any_of,
    fold,
    is_placeholder,
    split_outside,
    word_list,
    word_table,
    words,
)

_AFTERTHOUGHT = re.compile(
    r",? (?:in (?:honou?r|memory) of .*|et\.? al\.?|and others|m\.fl\.|u\. ?a\.)$"
)
_EMAIL = re.compile(r",? *[(<\[]?(?:mailto:)?[\w.+-]+@[\w-]+(?:\.[\w-]+)+[)>\]]?")
_DSPACE_AUTHORITY = re.compile(r"::([^\s]+)::-?\d+$")
_NOTE = re.compile(r"\s*[(\[]([^()\[\]]+)[)\]]\.?$")
_CITED = re.compile(r"[^,&.]+, (?:[^\W\d_]\.[- ]?)+")
_YEAR_AT_END = re.compile(r", (?:\w+\.?,? (?:\d\d?,? )?)?[c©\[]?\d{4}\??\]?\.?$")


class Heading(NamedTuple):
    name: Name
    roles: tuple[str, ...] = ()
    """MARC relator codes."""
    affiliations: tuple[Name, ...] = ()


def parse(text: str, is_publisher: bool = False) -> list[Heading]:
    """None for a placeholder, and several for a list."""
    text = re.sub(r"&#?\w+;", lambda match: html.unescape(match[0]), text)
    parts = split_outside(r"[;|；]", text) if re.search("[;|；]", text) else [text]
    if (
        is_publisher
        and parts[1:]
        and ":" in parts[-1]
        and not any(":" in p or body_words(p) for p in parts[:-1])
    ):
        parts = parts[-1:]  # London ; New York : Lantern
    found: list[Heading] = []
    for part in _with_their_details(parts):
        found += _parse_list(" ".join(part.split()), is_publisher)
    if len(found) < 2 or ";" not in text:
        return found
    first, second = found[0].name, found[1].name
    is_one = not word_list("departments").isdisjoint(words(first.spelling)[:1]) or (
        len(found) == 2 and not first.kind and " " not in first.key + second.key
    )
    return (
        [parse_one(" ".join(text.split()))] if is_one and not first.family else _affiliated(found)
    )


def _with_their_details(parts: list[str]) -> list[str]:
    """Dates, a role or an id after a semicolon belong to the name before it."""
    joined = parts[:1]
    for part in parts[1:]:
        rest, ids = split_ids(part)
        is_id = ids and not rest and split_ids(joined[-1])[0]
        if is_id or _roles(part) or split_dates(f"x, {part}")[0] == "x":
            joined[-1] += f", {part}"
        else:
            joined.append(part)
    return joined


def _is_institution(text: str) -> bool:
    return not word_list("institutions", "departments").isdisjoint(words(text))


def _affiliated(found: list[Heading]) -> list[Heading]:
    result = found[:1]
    for heading in found[1:]:
        last, name = result[-1], heading.name
        is_pair = len(found) == 2 and bool(last.name.written)  # as journal systems write it
        is_body = name.kind != PERSON and (is_pair or _is_institution(name.spelling))
        if last.name.kind == PERSON and is_body and not heading.roles:
            body = _with_ids(parse_name(name.spelling, ORGANISATION), name.qualifiers.ids)
            result[-1] = last._replace(affiliations=(*last.affiliations, body))
        else:
            result.append(heading)
    return result


@cache
def _conjunction() -> str:
    return rf",? (?:&|{any_of('conjunctions')}) "


def _parse_list(text: str, is_publisher: bool) -> list[Heading]:
    """Commas, `and` and a slash part names only where each part is a person's name."""
    if is_publisher:
        text = _without_place(text)
    text, credited = _split_credit(_AFTERTHOUGHT.sub("", text))
    whole = parse_one(text)
    if _names_nobody(whole):
        return []
    found = [whole]
    if " / " in text or "," in text or re.search(_conjunction(), text):
        found = next((each for each in _readings(text) if each), found)
    return [each._replace(roles=tuple(dict.fromkeys((*credited, *each.roles)))) for each in found]


def _readings(text: str) -> list[list[Heading]]:
    """Each is empty if it does not fit."""
    slashed = [parse_one(part) for part in split_outside(" / ", text)] if " / " in text else []
    if any(each.name.kind == PERSON for each in slashed):
        return [[each for each in slashed if not _names_nobody(each)]]
    joined = split_outside(_conjunction(), text)
    if not joined[1:] and " " not in text.partition(",")[0] and text.count(".,") < 1:
        return []
    cited = [each.strip() for each in _CITED.findall(" ".join(joined))]
    listed = [part for each in joined for part in split_outside(",", each)]
    # "Rúa Varga, Ana Sofía" is one person, and "Marta Quill, Tom Varga" two.
    is_clear = len(listed) > 2 or joined[1:] or all(map(_is_given_then_family, listed))
    lists = [
        cited * (words(" ".join(cited)) == words(" ".join(joined))),
        listed * bool(is_clear),
        joined,
    ]
    return [_people(each) for each in lists if each[1:]]


def _is_given_then_family(text: str) -> bool:
    first, last = (words(text) or [""])[0], (words(text) or [""])[-1]
    is_given = text[0].isupper() and (first in word_list("given_names") or text[1:2] == ".")
    return is_given and len(last) > 1 and last not in word_list("given_names") and "(" not in text


def _people(parts: list[str]) -> list[Heading]:
    found = [parse_one(part) for part in parts]
    names = [each.name for each in found]
    are_people = all(
        n.kind == PERSON and n.given and fold(n.spelling) not in word_list("places") for n in names
    )
    return found if are_people and 2 * sum(name.is_sure for name in names) >= len(names) else []


def _names_nobody(heading: Heading) -> bool:
    text = heading.name.spelling
    if heading.name.qualifiers.ids:
        return False
    rest = " ".join(word for word in words(text) if word not in word_table("roles")) or text
    return is_placeholder(text) or is_placeholder(rest) or fold(rest) in word_list("nobody")


def _without_place(text: str) -> str:
    if re.fullmatch(r"\[[^\[\]]*\][,.]?", text):
        text = text.rstrip(",.")[1:-1]
    place, *rest = split_outside(r" : ?|: ", text) or [""]
    if rest and len(place) < 60 and not body_words(place):
        return _YEAR_AT_END.sub("", " : ".join(rest))
    found = re.search(r",? (?=(?:published|printed) (?:by|for) )", text, re.IGNORECASE)
    return _YEAR_AT_END.sub("", text[found.end() :] if found else text)


def _split_credit(text: str) -> tuple[str, tuple[str, ...]]:
    """`Photograph by` and `Photographer:`."""
    label, colon, rest = text.partition(": ")
    if colon and rest and (roles := _roles(label)):
        return rest, roles
    tokens = text.split(" ", 5)
    for size in range(len(tokens) - 1, 0, -1):
        code = word_table("credits").get(fold(" ".join(tokens[:size])))
        if code and not tokens[size - 1].endswith(","):
            return " ".join(tokens[size:]), (code,) * (code != "none")
    return text, ()


def _roles(text: str) -> tuple[str, ...]:
    """Empty unless the text is nothing but roles."""
    table, codes = word_table("roles"), []
    if len(text) > 60:
        return ()
    for part in re.split(r" (?:and|&) |[,/]", text) if re.search("[ ,/]", text) else [text]:
        part = part.strip(" .").removeprefix("$4").strip()
        if not (code := table.get(fold(part)) or (part in _codes() and part)):
            return ()
        codes.append(code)
    return tuple(codes)


@cache
def _codes() -> frozenset[str]:
    return frozenset(word_table("roles").values())


def _split_roles(text: str) -> tuple[str, tuple[str, ...]]:
    roles: tuple[str, ...] = ()
    if (
        (note := _NOTE.search(text))
        and note.start()
        and (note[1].islower() or len(note[1]) > 3 or "." in note[1])
    ) and (roles := _roles(note[1])):
        text = text[: note.start()]
    pieces = re.split(r"(,| ?--| - )", text)
    for index in range(len(pieces) - 1, 0, -2):
        piece = pieces[index].strip()
        # "Quill, Ed" has a given name where "Marta Quill, ed." and "Quill, Marta, Ed." have a role.
        is_short = len(piece.rstrip(".")) < 5 and index == 2
        if is_short and not (
            piece.endswith(".") and (" " in pieces[0] or (piece.islower() and not text.islower()))
        ):
            continue
        if (found := _roles(piece)) and not (
            piece == "Ill." or ("." in piece.rstrip(".") and piece.isupper())
        ):
            roles = (*found, *roles)
            del pieces[index - 1 : index + 1]
    return "".join(pieces).strip(" ,;"), roles


def _with_ids(name: Name, ids: tuple[str, ...]) -> Name:
    return name._replace(qualifiers=name.qualifiers._replace(ids=ids)) if ids else name


def parse_one(text: str, kind: str = "") -> Heading:
    """A value that is known to be one name."""
    if "::" in text:
        text = _DSPACE_AUTHORITY.sub(
            lambda match: f" {match[1]}" * bool(split_ids(match[1])[1]), text
        )
    text, ids = split_ids(text)
    if "@" in text:
        text = _EMAIL.sub("", text) or text
    text, roles = _split_roles(text)
    if any("orcid.org" in each for each in ids):
        kind = kind or PERSON
    elif any("ror.org" in each for each in ids):
        kind = kind or ORGANISATION
    affiliations: tuple[Name, ...] = ()
    if kind != ORGANISATION and _is_institution(text) and (pair := _split_affiliation(text)):
        text, affiliations = pair[0], (parse_name(pair[1], ORGANISATION),)
    return Heading(_with_ids(parse_name(text, kind), ids), roles, affiliations)


def _split_affiliation(text: str) -> tuple[str, str] | None:
    """`Marta Quill (Orbeck University)` and `Quill, Marta, Orbeck University`."""
    note, pieces = _NOTE.search(text), split_outside(",", text)
    cuts = [(text[: note.start()], note[1])] if note else []
    cuts += [
        (", ".join(pieces[:n]), ", ".join(pieces[n:]))
        for n in (1, 2)
        if pieces[n:] and _is_institution(pieces[n])
    ]
    for person, body in cuts:
        name = parse_name(person)
        if name.kind == PERSON and name.is_sure and name.given and _is_institution(body):
            return person, body
    return None
