"""What one name, such as `Quill, M. P. (Marta Petra), Dr., 1901-1975`, says."""

import re
from functools import cache
from itertools import groupby
from typing import NamedTuple

from dctm.normalisation.names.qualifiers import UNQUALIFIED, Qualifiers, split_dates
from dctm.values.words import (
    accented_words,
    fold,
    unaccented,
    word_list,
    word_table,
    words,
)

PERSON, ORGANISATION = "person", "organisation"

_MOST_WORDS = 30
_BRACKETED = re.compile(r"\s*\(([^()]*)\)")
_NOT_A_NAME = re.compile(r"[\d:;/|@&=+!#_()]|--|\s-\s")
_SUBORDINATE = re.compile(r"(?:[^\W\d_]{5}|\))\. +[^\W\d_]{2}| -- ")
_INITIALS = re.compile(r"(?:[^\W\d_]\.[- ]?)*[^\W\d_]\.?")
_UNSPACED = re.compile("[\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af\uf900-\ufaff々]+")
# Capitals that are few, or that nobody could say as a word.
_ACRONYM = re.compile(r"[A-Z]{2,3}|(?=[A-Z]{0,5}[^AEIOUYHLR]{3})[A-Z]{4,8}|[A-Z]{2,}[-/][A-Z]{2,3}")
_CLASS_YEAR = re.compile(r" ['’]\d\d\b")


class Name(NamedTuple):
    spelling: str
    """As the source has it."""
    shown: str = ""
    """In direct order, if it is a person's."""
    key: str = ""
    """The same for all spellings of one name."""
    kind: str = ""
    is_sure: bool = False
    """Whether the kind is more than likely."""
    family: str = ""
    given: str = ""
    written: str = ""
    """The key in the order written, if the family name was marked as such."""
    qualifiers: Qualifiers = UNQUALIFIED
    language: str = ""

    @property
    def is_full(self) -> bool:
        """Initials and a bare surname fit too many people."""
        if self.kind == ORGANISATION or not self.family:
            return bool(self.kind) or " " in self.key
        return any(len(word) > 1 for word in given_words(self))


def given_words(name: Name) -> list[str]:
    found = words(name.given)
    return found[:1] + [w for w in found[1:] if len(w) == 1 or w not in word_list("particles")]


def parse_name(spelling: str, kind: str = "") -> Name:
    """`kind` is what the source says of it, if anything."""
    text = _trim(spelling)
    if kind != ORGANISATION and (name := _personal(spelling, text, kind == PERSON)):
        return name
    if text.count(" ") > _MOST_WORDS:  # a sentence
        return _keyed(Name(spelling, text, "", kind, bool(kind)), accented_words(text))
    if not kind and _is_body(text):
        kind = ORGANISATION
    if kind == ORGANISATION:
        long = word_table("abbreviations")
        parts = [long.get(word, word) for word in accented_words(text)]
        parts = parts[1:] if parts[1:] and parts[0] in word_list("articles") else parts
        return _keyed(Name(spelling, text.removeprefix("the "), "", kind, True), parts)
    name = Name(spelling, text, "", kind or _likely_kind(text), bool(kind))
    return _keyed(name, accented_words(text))


def _keyed(name: Name, parts: list[str], generation: str = "", address: str = "") -> Name:
    accents = _joined(parts)
    if not accents.isascii() and _UNSPACED.fullmatch(closed := accents.replace(" ", "")):
        accents = closed
    key = unaccented(accents)
    marked = name.qualifiers._replace(
        accents=accents * (accents != key), generation=generation, address=address
    )
    return name._replace(key=key, qualifiers=UNQUALIFIED if marked == UNQUALIFIED else marked)


def _joined(parts: list[str]) -> str:
    """`U.S.` and `US` agree, but `E. D. Quill` is not `Ed Quill`."""
    folded: list[str] = []
    for initials, group in groupby(parts, lambda word: len(word) == 1 and word.isalpha()):
        run = list(group)
        is_word = initials and "".join(run) not in word_list("given_names")
        folded += ["".join(run)] if is_word else run
    return " ".join(folded)


def _trim(text: str) -> str:
    """Takes off brackets and a closing full stop, but not that of an initial or an abbreviation."""
    text = text.strip(" ,;:/")
    if re.fullmatch(r'\[[^\[\]]*\]\.?|"[^"]*"', text):
        text = text.rstrip(".")[1:-1].strip(" ,;")
    last = re.split(r"[\s.]", text.rstrip("."))[-1]
    return text[:-1] if text.endswith(".") and (len(last) > 4 or last.endswith(")")) else text


@cache
def _endings() -> tuple[str, ...]:
    return tuple(word_list("endings", "unspaced"))


def body_words(text: str) -> list[str]:
    known = word_list("organisations", "institutions", "departments")
    return [word for word in words(text) if word in known or word.endswith(_endings())]


def _is_body(text: str) -> bool:
    if re.search(r"\b(?:Mr|Mrs)\b", text):
        return False
    found = body_words(text)
    if len(words(text)) == 1:
        return bool(found) and found[0] not in word_list("also_family_names")
    return bool(found or _SUBORDINATE.search(text) or re.search(r"\b(?:A/S|e\.V\.|S\.A\.)", text))


def _likely_kind(text: str) -> str:
    """Of a name that is no person's by its form, and has no word for a body in it."""
    found = words(_BRACKETED.sub("", text))
    if _ACRONYM.fullmatch(text) and found[0] not in word_list("given_names"):
        return ORGANISATION
    # "Quill & Varga" is a firm. "Marta and Tom Quill" is not.
    people = word_list("given_names") | word_table("addresses").keys()
    is_firm = word_list("conjunctions").intersection(found[1:-1])
    is_phrase = len(found) > 3 and word_list("connectives").intersection(found)
    is_couple = found[:1] and found[0] in people and (len(found) != 3 or found[2] in people)
    if (is_firm or is_phrase) and text[0].isupper() and not is_couple:
        return ORGANISATION
    return ""


class _Parts:
    """A personal name, taken apart."""

    def __init__(self, text: str) -> None:
        self.generation = self.generation_shown = self.address = self.address_shown = ""
        self.is_titled = False
        self.particles: list[str] = []
        """Those of a title, as in `Freiherr von`."""
        self.notes = _BRACKETED.findall(text)
        text = _CLASS_YEAR.sub("", _BRACKETED.sub("", text).replace("[", "").replace("]", ""))
        written = [piece.strip() for piece in text.split(",") if piece.strip()]
        self.is_inverted = len(written) > 1 and " " not in written[0]
        pieces = [self._strip(piece, index, written) for index, piece in enumerate(written)]
        self.pieces = [piece for piece in pieces if piece]

    def _strip(self, piece: str, index: int, written: list[str]) -> str:
        """Takes out what is not the name itself."""
        is_extra = index > 1 or (index == 1 and not self.is_inverted)
        folded = fold(piece)
        if is_extra and piece[:1].isupper() and folded.replace(" ", "") in word_list("degrees"):
            is_initials = index == 1 and not _looks_direct(written[0])
            self.is_titled |= not is_initials
            return piece * is_initials
        if index > 1 and set(folded.split()) <= word_list("titles", "particles") | {"of"}:
            self.is_titled = True
            self.particles = [t for t in piece.split() if fold(t) in word_list("particles")]
            return ""
        if folded in word_table("generations") and (is_extra or written[2:]) and index:
            self.generation, self.generation_shown = word_table("generations")[folded], piece
            return ""
        tokens = piece.split()
        if tokens[1:] and (generation := word_table("generations").get(fold(tokens[-1]))):
            is_name = fold(tokens[-1]) == "jun" and not tokens[-1].endswith(".")
            if not is_name:
                self.generation, self.generation_shown = generation, tokens.pop()
        while tokens and (index or (tokens[1:] and not written[1:]) or tokens[2:]):
            size = 2 if fold(" ".join(tokens[:2])) in word_list("honorifics") else 1
            word = fold(" ".join(tokens[:size]))
            if tokens[0].isupper() and len(word) == 2 and not piece.isupper():
                break  # "Quill, DR" has initials
            if word in word_table("addresses") and (index != 1 or not tokens[0].isupper()):
                self.address, self.address_shown = word_table("addresses")[word], tokens[0]
            elif word not in word_list("honorifics"):
                break
            self.is_titled = True
            del tokens[:size]
        return " ".join(tokens)


def _own_words(text: str) -> list[str]:
    return [word for word in words(text) if len(word) > 1 and word not in word_list("particles")]


def _may_be_personal(text: str, most: int) -> bool:
    own = _own_words(text)
    return (
        bool(words(text))
        and len(own) <= most
        and not _NOT_A_NAME.search(text)
        and word_list("connectives", "conjunctions").isdisjoint(own[own[1:] == [] :])
        and word_list("also_family_names").issuperset(body_words(text))
    )


def _looks_direct(text: str) -> bool:
    """As `T. Varga` and `Tom Varga` do, and `Rúa Varga` does not."""
    first, *rest = words(text) or [""]
    is_initial = bool(re.match(r"(?:\w+ )?[^\W\d_]\.(?!$)", text))
    return bool(rest) and (is_initial or first in word_list("given_names"))


def is_place(text: str) -> bool:
    return fold(text) in word_list("places") or (
        text.isupper() and text.lower().rstrip(".") in word_list("state_codes")
    )


def _personal(spelling: str, text: str, is_known: bool) -> Name | None:
    undated, qualifiers = split_dates(text)
    parts = _Parts(undated)
    if not parts.pieces:
        return None
    first, *rest = parts.pieces
    has_life = bool(qualifiers.born or qualifiers.died)
    is_sure = is_known or bool(qualifiers.dates or parts.is_titled or parts.generation)
    in_brackets = [part.strip() for note in parts.notes for part in note.split(",")]
    if not (is_known or has_life) and any(map(_marks_a_body, in_brackets)):
        return None
    is_lenient = (is_known or has_life) and bool(rest) and " " not in first
    is_address = not is_sure and bool(rest[1:]) and is_place(rest[-1])
    if rest and not is_address and (is_lenient or _is_inverted(first, rest[0], is_sure)):
        family, given, notes = first, rest[0], rest[1:]
        if not is_sure and is_place(given) and not family.isupper():
            name = _assembled(
                Name(spelling, "", "", qualifiers=qualifiers), family, given, parts, notes, True
            )
            return name._replace(shown=text)  # initials, or a state
        name = Name(spelling, "", "", PERSON, True, qualifiers=qualifiers)
        return _assembled(name, family, given, parts, notes, True)
    is_plain = _may_be_personal(first, 6 if is_sure else 4) and not _SUBORDINATE.search(first)
    if not is_plain and (
        not (is_known or has_life) or body_words(first) or re.search("[&\\d]", first)
    ):
        return None
    if rest and not (is_sure or _looks_direct(first)):
        return None
    if not is_sure and (_is_common_noun(first) or (rest and body_words(rest[0].split()[-1]))):
        return None
    family, given, is_marked = _direct(first)
    if not (given or is_sure):
        return None
    name = Name(spelling, "", "", PERSON, is_sure or _looks_direct(first), qualifiers=qualifiers)
    return _assembled(name, family, given, parts, rest, is_marked)


def _marks_a_body(note: str) -> bool:
    found = body_words(note)
    return fold(note) in word_list("places") or (
        bool(found)
        and len(words(note)) <= 2
        and found[-1] not in word_list("institutions", "also_family_names")
    )


def _is_common_noun(text: str) -> bool:
    """Whether a word, or the lack of a capital, speaks against a person."""
    if body_words(text) and not (_looks_direct(text) and len(_own_words(text)) <= 2):
        return True
    lower = [t for t in text.split() if t.islower() and fold(t) not in word_list("particles")]
    return (bool(lower) and not _looks_direct(text)) or bool(re.search(r"['’]s\b", text))


def _is_inverted(family: str, given: str, is_sure: bool) -> bool:
    if not (_may_be_personal(family, 3) and _may_be_personal(given, 5)):
        return False
    if re.match(r"[^\W\d_]\.", family) and not _looks_direct(given + " x"):
        return False  # "T. Varga, Contractor"
    if _SUBORDINATE.search(family) or (fold(given) in word_list("places") and not is_sure):
        return False
    if is_sure:
        return True
    return not (body_words(family) and " " in family) and not (
        _looks_direct(family) and is_place(given)
    )


def _direct(text: str) -> tuple[str, str, bool]:
    """The family name, the given names, and whether the form shows that the first comes first."""
    tokens = re.sub(r"(?<=\.)(?=[^\W\d_]{2})", " ", text).split()
    if _UNSPACED.fullmatch("".join(tokens)):
        return tokens[0], " ".join(tokens[1:]), False
    capitals = [t for t in tokens if t.isupper() and len(t) > 3 and "." not in t]
    if capitals and not text.isupper() and tokens[: len(capitals)] == capitals:
        return " ".join(capitals), " ".join(tokens[len(capitals) :]), True
    initials = [
        t
        for t in tokens
        if t.isupper() and (_INITIALS.fullmatch(t) or re.fullmatch("[B-DF-HJ-NP-TV-Z]{2,3}", t))
    ]
    if initials and tokens[1:] == initials and len(tokens[0]) > 2 and tokens[0] not in initials:
        return tokens[0], " ".join(initials), True
    start = next(
        (
            n
            for n, t in enumerate(tokens[1:-1], 1)
            if len(t.strip(".")) > 1 and fold(t) in word_list("particles")
        ),
        len(tokens) - 1,
    )
    return " ".join(tokens[start:]), " ".join(tokens[:start]), False


def _fuller(given: str, note: str) -> str | None:
    """The given names, if the note spells them out."""
    short, long = _own_or_initial(given), words(note)
    if not long or not _may_be_personal(note, 6) or not note[0].isupper():
        return None
    left = iter(long)
    if all(
        any(word.startswith(each) or word == word_table("short_names").get(each) for word in left)
        for each in short
    ):
        ending = [t for t in given.split() if t.islower() and fold(t) not in long]
        return " ".join([note, *ending])
    initials = re.findall(r"\b[^\W\d_]\b\.?", given)
    if [fold(each) for each in initials] == [word[0] for word in long] and "-" not in note:
        full = iter(note.split())
        return re.sub(r"\b[^\W\d_]\b\.?", lambda match: next(full, match[0]), given)
    return None


def _own_or_initial(given: str) -> list[str]:
    return words(
        " ".join(
            t for t in given.split() if not (t.islower() and fold(t) in word_list("particles"))
        )
    )


def _assembled(
    name: Name, family: str, given: str, parts: _Parts, notes: list[str], is_marked: bool
) -> Name:
    if re.fullmatch("[A-Z]{2,3}", given) and not family.isupper():
        given = " ".join(f"{letter}." for letter in given)
    for note in parts.notes:
        if (given or parts.is_titled) and (fuller := _fuller(given, note)):
            given = fuller
        else:
            notes = [*notes, note]
    if word_list("particles").isdisjoint(words(f"{family} {given}")):
        given = " ".join([given, *parts.particles])
    if "." in given:
        long = word_table("name_abbreviations")
        given = re.sub(
            r"\b([A-Z][a-z]+)\.", lambda m: long.get(m[1].lower(), "").title() or m[0], given
        )
    family = re.sub("^M['’ʻ](?=[A-Z][a-z])", "Mc", family)
    given, tokens = _trim(given), given.split()
    while (
        is_marked
        and tokens[1:]
        and tokens[-1].islower()
        and fold(tokens[-1]) in word_list("particles")
    ):
        particle = tokens.pop()
        family, given = particle + " " * (particle[-1] not in "'’-") + family, " ".join(tokens)
    order = (family, given) if _UNSPACED.fullmatch(family) else (given, family)
    # A wife goes by her husband's name, so "Mrs." is part of hers.
    title = parts.address_shown * (parts.address == "mrs" or not given)
    shown = " ".join(filter(None, (title, *order, parts.generation_shown)))
    before = [parts.address] * bool(title)
    after = [parts.generation] * bool(parts.generation) + accented_words(" ".join(notes))
    written = (
        unaccented(_joined([*before, *accented_words(f"{family} {given}"), *after])) * is_marked
    )
    return _keyed(
        name._replace(shown=shown, family=family, given=given, written=written),
        [*before, *accented_words(" ".join(order)), *after],
        generation=parts.generation,
        address=parts.address,
    )
