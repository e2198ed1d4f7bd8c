"""Tells a line break between two names from one that only wraps a long name."""

import re
import unicodedata
from typing import NamedTuple

from dctm.values.words import fold, word_list, word_table, words

_INVERTED = re.compile(r"[^,]+, *[^\W\d_]")
_INITIAL = re.compile(r"\b[^\W\d_]\.")


class NameLines(NamedTuple):
    """The names in a cell that has line breaks."""

    names: list[str]
    is_unclear: bool
    """Whether one of them has a break left in it that may also part two names."""


def split_names(cell: str) -> NameLines:
    """Part a cell at each line break that has a whole name on both sides."""
    first, *lines = [line for line in cell.split("\n") if line.strip()] or [cell]
    names, is_unclear = [first], False
    for line in lines:
        # Only the end of a name counts, so that a very long cell takes no more than linear time.
        before = " ".join(names[-1][-300:].split())
        is_new = _starts_a_name(before, line.strip())
        if is_new:
            names[-1] = names[-1].rstrip(", ")
            names.append(line)
        else:
            names[-1] += f"\n{line}"
        is_unclear |= is_new is None
    return NameLines(names if len(names) > 1 else [cell], is_unclear)


def _starts_a_name(before: str, line: str) -> bool | None:
    """Whether a line starts another name than the text before it, or None if that is unclear."""
    if _goes_on(before, line):
        return False
    is_whole = _is_person(before.rstrip(",")) or _is_body(before)
    if before.endswith(","):  # Quill, Marta, / Varga, Tom; but Sole, / Ana
        return bool(_INVERTED.match(before) and _INVERTED.match(line))
    if _INVERTED.match(line):  # Rúa / Varga, Ana is one name
        return True if " " in before or is_whole else None
    if " " not in before and " " not in line:
        if _is_short_name(before) and _is_short_name(line):
            return True
        return False if fold(before) in word_list("given_names") or _is_body(line) else None
    if " " not in line and not _is_short_name(line):
        return False if _is_body(line) and not is_whole else None
    if not word_list("departments").isdisjoint([*words(before)[:1], *words(line)[:1]]):
        return True if _is_person(before) or _is_person(line) else None
    if word_list("given_names").issuperset(words(before)):  # Anna Maria / Rúa Varga
        return None
    if is_whole or (_is_person(line) and " " in before):
        return True
    # Two lines of several words are two names, unless the first may be the start of a body's.
    return True if " " in before and not _is_body(line) else None


def _goes_on(before: str, line: str) -> bool:
    """Whether punctuation or a small word ties a line to the one before, or parts them anyway."""
    if before[-1] in ";:|/&-([" or line[0] in ",;:|/&([" or line[0].isdigit():
        return True
    small = word_list("connectives", "conjunctions", "particles")
    last, first = before.split()[-1], line.split()[0]
    if last.islower() and fold(last) in small and not _INVERTED.match(before):
        return True
    if fold(line) in word_table("roles") or fold(line) in word_list("legal_forms", "degrees"):
        return True
    is_particle = fold(first) in word_list("particles") and _INVERTED.match(line)
    return first.islower() and not before.islower() and not is_particle


def _is_person(text: str) -> bool:
    if _INVERTED.match(text):
        return True
    first, *rest = text.split() or [""]
    has_given_name = fold(first) in word_list("given_names") or bool(_INITIAL.search(text))
    return bool(rest) and has_given_name and fold(rest[-1]) not in word_list("given_names")


def _is_body(text: str) -> bool:
    is_named = not word_list("organisations", "institutions").isdisjoint(words(text))
    return is_named or (text.isalpha() and _is_short_name(text))


def _is_short_name(word: str) -> bool:
    """Whether one word is a whole name: an acronym, or a name in a script without spaces."""
    return (word.isupper() and len(word) > 2) or unicodedata.east_asian_width(word[0]) == "W"
