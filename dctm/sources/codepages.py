"""Weighs which old code page a text is in, by whether its words look like words in each.

A few words fit several pages, so they only give candidates to show to the user. Windows-1252 is
given up for another page only when many words speak for that, and against every other.
"""

import re
import tomllib
from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

from dctm.core.datafiles import data_path

WINDOWS = "cp1252"

# The second byte of an East Asian character may be ASCII's punctuation.
_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*+(?:[\x80-\xff][\x40-\x7e]?+[A-Za-z]*+)++")
_BETWEEN_WORDS = re.compile("[\x00-@\\[-`{-~\xa0\xad’‘´–—…·]+")
_ROUND_WORDS = "„“”‚«»‹›•°©®™€£¥§¿¡²½¼¾×№"
_MOST_WORDS, _LONGEST_WORD = 200, 60
# How many different words must speak for a page: against Windows-1252, and against any other.
_AGAINST_WINDOWS, _AGAINST_OTHERS = 8, 3


class Reading(NamedTuple):
    """Some words as one code page has them."""

    page: str
    words: list[str]
    fits: list[bool]
    """Whether each looks like a word of the one language that most of them do."""


class Guess(NamedTuple):
    """What the words of a text say about its code page."""

    best: Reading
    """That of Windows-1252, unless the evidence for another is strong."""
    candidates: list[Reading]
    """The other readings that fit best, if they do so at least as well. The likelier are first."""
    looks_wrong: bool = False
    """Whether one of those fits better."""


def sample_words(content: bytes) -> list[bytes]:
    """Return the first different words that have more than ASCII in them."""
    words: dict[bytes, None] = {}
    for match in _WORD.finditer(content):
        if len(match[0]) <= _LONGEST_WORD:
            words[match[0]] = None
        if len(words) == _MOST_WORDS:
            break
    return list(words)


def guess(words: Sequence[bytes]) -> Guess:
    """Return the code page that some words are in, as far as they show it."""
    windows, *others = (_read(words, page) for page in _pages())
    # A catalogue has names from many languages, so here each word may be of another.
    is_sound = [any(_is_latin_word(w, a) for a in _alphabets(WINDOWS)) for w in windows.words]
    readings = {tuple(each.words): each for each in reversed(others) if any(each.fits)}
    readings.pop(tuple(windows.words), None)
    ranked = sorted(readings.values(), key=lambda each: (-sum(each.fits), others.index(each)))
    least = max(len(words) / 2, *(sum(each.fits) for each in (windows, *ranked)))
    if not (candidates := [each for each in ranked if sum(each.fits) >= least]):
        return Guess(windows, [])
    first, lenient = candidates[0], windows._replace(fits=is_sound)
    if (
        sum(first.fits) >= 0.85 * len(words)
        and _beats(first, lenient, max(_AGAINST_WINDOWS, len(words) // 6))
        and all(_beats(first, each, _AGAINST_OTHERS) for each in ranked[1:])
    ):
        return Guess(first, [windows])
    return Guess(windows, candidates[:3], _beats(first, lenient, 1))


def _beats(one: Reading, other: Reading, least: int) -> bool:
    """Whether at least so many words fit only the one reading, and next to none only the other."""
    pairs = zip(one.words, other.words, one.fits, other.fits, strict=True)
    verdicts = [fits for word, rival, fits, too in pairs if word != rival and fits != too]
    return sum(verdicts) >= max(least, 10 * verdicts.count(False))


@cache
def _data() -> dict[str, Any]:
    return tomllib.loads(data_path("vocab/codepages.toml").read_text(encoding="utf-8"))


def _pages() -> dict[str, dict[str, Any]]:
    return dict(_data()["pages"])


@cache
def _alphabets(page: str) -> list[frozenset[str]]:
    alphabets = (_data()["alphabets"][name] for name in _pages()[page]["languages"])
    return [frozenset(letters + letters.upper()) for letters in alphabets]


def _read(raw: Sequence[bytes], page: str) -> Reading:
    words, traits = [each.decode(page, "replace") for each in raw], _pages()[page]
    if "languages" in traits:
        by_language = ([_is_latin_word(word, each) for word in words] for each in _alphabets(page))
        fits = max(by_language, key=sum)
    elif "letters" in traits:
        # Another page for the same script gives other letters, but not mostly the common ones.
        letters = [each for each in "".join(words).lower() if each.isalpha()]
        is_usual = 2 * sum(each in traits["common"] for each in letters) >= len(letters)
        fits = [is_usual and _is_word_of(word, traits["letters"]) for word in words]
    else:
        fits = [_is_everyday(word, page, traits) for word in words]
    return Reading(page, words, fits)


def _parts(word: str) -> list[str]:
    """Return the runs of a word that have more than ASCII, without the punctuation round them."""
    parts = (part.strip(_ROUND_WORDS) for part in _BETWEEN_WORDS.split(word))
    return [part for part in parts if not part.isascii()]


def _is_latin_word(word: str, alphabet: frozenset[str]) -> bool:
    for part in _parts(word):
        accented = [each for each in part if not each.isascii()]
        if not alphabet.issuperset(accented) or len(accented) > 1 + len(part) // 2:
            return False
        if any(a.islower() and b.isupper() and not (a + b).isascii() for a, b in pairwise(part)):
            return False
        if any(not c.isascii() and c.isupper() for c in part[1:]) and part[-1].islower():
            return part[-1] == "ß"
    return True


def _is_word_of(word: str, letters: str) -> bool:
    return all(
        set(part.lower()) <= set(letters) and part in (part.lower(), part.upper(), part.title())
        for part in _parts(word)
    )


def _is_everyday(word: str, page: str, traits: dict[str, Any]) -> bool:
    """Whether a word is mostly of a two-byte page's everyday characters."""
    low, high = traits["trails"]
    codes = [each.encode(page, "replace") for each in word if each.isalpha() or not each.isascii()]
    everyday = sum(
        len(code) == 2
        and low <= code[1] <= high
        and any(first <= code[0] <= last for first, last in traits["leads"])
        for code in codes
    )
    return "\ufffd" not in word and everyday >= max(0.8 * len(codes), 1)
