"""Names as sequences of words, and the word lists in `vocab/words/`."""

import tomllib
import unicodedata
from functools import cache
from itertools import groupby
from typing import Any

from dctm.datafiles import data_path


class _Folding(dict[int, str]):
    """For `str.translate`: punctuation parts words, but an apostrophe does not."""

    def __missing__(self, point: int) -> str:
        character = chr(point)
        category = unicodedata.category(character)
        if character in "'’‘`´ʼ" or category == "Cf":
            character = ""
        elif character == "&":
            character = " and "
        elif (category[0] in "PC" and character != "#") or character in "|<>":
            character = " "
        self[point] = character
        return character


_FOLDING = _Folding()


@cache
def _lists() -> dict[str, Any]:
    return tomllib.loads(data_path("vocab/words/names.toml").read_text(encoding="utf-8"))


def words(text: str) -> list[str]:
    return (
        unicodedata.normalize("NFKC", text.translate(_FOLDING).casefold())
        .translate(_FOLDING)
        .split()
    )


def fold(text: str) -> str:
    """What is left of a name without its letter case and punctuation. `U.S.` and `US` agree."""
    folded: list[str] = []
    for initials, group in groupby(words(text), lambda word: len(word) == 1 and word.isalpha()):
        run = list(group)
        joined = "".join(run)
        folded += [joined] if initials and joined not in _lists()["short_given_names"] else run
    return " ".join(folded)


@cache
def word_list(name: str) -> frozenset[str]:
    return frozenset(map(fold, _lists()[name]))


@cache
def relators() -> dict[str, str]:
    """The MARC relator code of each role, in lower case and without a full stop."""
    return {role.rstrip("."): code for code, roles in _lists()["roles"].items() for role in roles}
