"""The pairs of agents that may be one, for a person to decide.

No name is compared with all others: it is looked up under its shorter forms, and compared with its
neighbours in sorted order. So the work is near-linear, however many people share a surname.
"""

import re
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import combinations, product
from typing import NamedTuple

from rapidfuzz.distance import OSA

from dctm.normalisation.agents.merging import Clusters
from dctm.normalisation.names.parsing import ORGANISATION, Name, given_words
from dctm.normalisation.names.qualifiers import Qualifiers, contradict
from dctm.values.words import word_list, word_table, words

_MOST_CANDIDATES = 5  # for one short name; the most used are taken
_NEIGHBOURS = 2


class Pair(NamedTuple):
    a: int
    b: int
    likelihood: float
    """A rank, not a probability."""
    evidence: str


class _Form(NamedTuple):
    number: int
    family: str
    given: str


def doubtful_pairs(clusters: Clusters, uses: Sequence[int]) -> list[Pair]:
    """`uses` is by set, and names that are not in use have none. The likeliest come first."""
    names = clusters.names
    forms: list[_Form] = []
    others: list[int] = []
    for members in sorted(clusters.members(), key=lambda each: -uses[clusters.find(each[0])]):
        usable = [n for n in members if uses[clusters.find(n)] and 0 < len(names[n].key) < 200]
        people = [n for n in usable if _is_personal(names[n])]
        forms += {form[1:]: form for form in (_form(n, names[n]) for n in people)}.values()
        others += {names[n].key: n for n in usable if not _is_personal(names[n])}.values()
    best: dict[tuple[int, int], Pair] = {}
    for source in (
        _namesakes(clusters),
        _shortened(clusters, forms),
        _reordered(forms),
        _misspelt(forms),
        _bodies(names, others),
    ):
        for pair in source:
            a, b = sorted((clusters.find(pair.a), clusters.find(pair.b)))
            if a != b and uses[a] and uses[b] and (weighed := _weighed(clusters, pair, a, b)):
                best[a, b] = max(
                    best.get((a, b), weighed), weighed, key=lambda each: each.likelihood
                )
    ranked = sorted(
        best, key=lambda k: (-round(best[k].likelihood, 1), -uses[k[0]] - uses[k[1]], k)
    )
    return [best[key] for key in ranked]


def _is_personal(name: Name) -> bool:
    return bool(name.family) or (name.kind != ORGANISATION and name.key.isalpha())


def _form(number: int, name: Name) -> _Form:
    family = [word for word in words(name.family or name.key) if word not in word_list("particles")]
    *middle, last = family or words(name.family) or [""]
    return _Form(number, sys.intern(last), sys.intern(" ".join([*given_words(name), *middle])))


def _weighed(clusters: Clusters, pair: Pair, a: int, b: int) -> Pair | None:
    both = [(x, y) for x in clusters.qualifiers(a) for y in clusters.qualifiers(b)]
    if clusters.are_decided_apart(a, b):
        return None
    if clashes := [(x, y) for x, y in both if contradict(x, y)]:
        is_slip = pair.likelihood >= 0.9 and all(_is_slip(x, y) for x, y in clashes)
        return (
            pair._replace(likelihood=0.5, evidence="the same name, but one life date differs")
            if is_slip
            else None
        )
    if any((x.born and x.born == y.born) or (x.died and x.died == y.died) for x, y in both):
        return pair._replace(likelihood=1, evidence=f"{pair.evidence}; the same life dates")
    if any((x.address == "mrs") != (y.address == "mrs") for x, y in both):
        return pair._replace(
            likelihood=pair.likelihood / 2, evidence=f"{pair.evidence}; one may be the other's wife"
        )
    return pair


def _is_slip(a: Qualifiers, b: Qualifiers) -> bool:
    agrees = (a.born and a.born == b.born) or (a.died and a.died == b.died)
    return bool(agrees) and not contradict(a._replace(born=0, died=0), b._replace(born=0, died=0))


def _namesakes(clusters: Clusters) -> Iterator[Pair]:
    for group in clusters.namesakes():
        # The least marked could be any of the others.
        group.sort(key=lambda number: sum(map(bool, clusters.names[number].qualifiers[:7])))
        for a, b in combinations(group[: 2 * _MOST_CANDIDATES], 2):
            yield Pair(
                a, b, 0.9, "the same name" + ", which several agents have" * (len(group) > 2)
            )


def _short_forms(given: list[str]) -> Iterator[tuple[str, float, str]]:
    """Each way to shorten some given names, with its likelihood and its evidence."""
    pet = _pet_names()
    for parts in product(
        *[dict.fromkeys((word, word[0], "", *pet.get(word, ()))) for word in given[:4]]
    ):
        kept = [part for part in parts if part]
        if not kept:
            yield "", 0.2, "the same surname"
        elif len(kept) == len(given):
            is_whole = any(len(part) > 1 for part in kept)
            yield (
                " ".join(kept),
                0.8 if is_whole or kept[1:] else 0.4,
                "the initials or short forms fit",
            )
        elif len(kept[0]) > 1 or kept[1:]:
            yield " ".join(kept), 0.7 if parts[0] else 0.5, "one has a further name"


@cache
def _pet_names() -> dict[str, list[str]]:
    table = word_table("short_names")
    return {long: [short for short in table if table[short] == long] for long in table.values()}


def _shortened(clusters: Clusters, forms: list[_Form]) -> Iterator[Pair]:
    by_family: dict[str, dict[str, tuple[int, ...]]] = {}
    for number, family, given in forms:
        relatives = by_family.setdefault(family, {})
        relatives[given] = (*relatives.get(given, ()), number)[:_MOST_CANDIDATES]
    fuller: dict[int, tuple[Pair, ...]] = {}

    def propose(shorts: Sequence[int], number: int, likelihood: float, evidence: str) -> None:
        for short in shorts:
            found, root = fuller.get(short, ()), clusters.find(number)
            is_new = len(found) <= _MOST_CANDIDATES and all(
                root != clusters.find(each) for each in (short, *(pair.a for pair in found))
            )
            if is_new and clusters.may_join(short, number):
                fuller[short] = (*found, Pair(number, short, likelihood, evidence))

    for number, family, given in forms:
        relatives, parts = by_family[family], given.split()
        propose(relatives[given], number, 0.8, "the same name, apart from a title or a qualifier")
        for short, likelihood, evidence in _short_forms(parts) if len(relatives) > 1 else ():
            if short != given and short in relatives:
                propose(relatives[short], number, likelihood, evidence)
        if parts[1:] and len(parts[-1]) > 1 and len(parts[0]) > 1:
            shorter = by_family.get(parts[-1], {}).get(" ".join(parts[:-1]), ())
            propose(shorter, number, 0.7 if parts[2:] else 0.4, "one has a further surname")
    for shortest, pairs in fuller.items():
        # A name that fits many is likely none of them. That tells least against the fullest name.
        if len(pairs) > 2 and len(clusters.names[shortest].key.split()) < 2:
            continue
        for pair in pairs[:_MOST_CANDIDATES]:
            others = (
                f"; {len(pairs) - 1}{'+' * (len(pairs) > _MOST_CANDIDATES)} more fit"
                if pairs[1:]
                else ""
            )
            yield pair._replace(
                likelihood=pair.likelihood / len(pairs) ** 0.5,
                evidence=sys.intern(pair.evidence + others),
            )


def _reordered(forms: list[_Form]) -> Iterator[Pair]:
    firsts: dict[str, _Form] = {}
    for form in forms:
        first = firsts.setdefault(" ".join(sorted([form.family, *form.given.split()])), form)
        if first[1:] != form[1:] and len(form.given) > 3:
            yield Pair(first.number, form.number, 0.6, "the same words in another order")


def _neighbours(forms: list[_Form], order: Callable[[_Form], str]) -> Iterator[tuple[_Form, _Form]]:
    ordered = sorted(forms, key=order)
    for step in range(1, _NEIGHBOURS + 1):
        yield from zip(ordered, ordered[step:], strict=False)


def _misspelt(forms: list[_Form]) -> Iterator[Pair]:
    named = [form for form in forms if len(form.given) > 2]
    for way in (1, -1):
        for a, b in _neighbours(named, lambda form: f"{form.family},{form.given[::way]}"):  # noqa: B023
            if a.family == b.family and _is_near(a.given, b.given, 4):
                yield Pair(a.number, b.number, 0.6, "the given names are spelt nearly alike")
        for a, b in _neighbours(named, lambda form: f"{form.given},{form.family[::way]}"):  # noqa: B023
            if a.given == b.given and _is_near(a.family, b.family, 5 if " " in a.given else 6):
                yield Pair(a.number, b.number, 0.6, "the surnames are spelt nearly alike")


def _is_near(a: str, b: str, shortest: int) -> bool:
    most = 1 + (len(a) > 8)
    if not 0 < OSA.distance(a, b, score_cutoff=most) <= most:
        return False
    differing = set(a.split()) ^ set(b.split())
    return min(map(len, differing), default=0) >= shortest and not re.search(
        r"\d", "".join(differing)
    )


def _bodies(names: Sequence[Name], numbers: list[int]) -> Iterator[Pair]:
    firsts: dict[str, int] = {}
    small = word_list("connectives", "particles", "conjunctions", "articles")
    forms = []
    for number in numbers:
        bare = words(re.sub(r"\(.*?\)", "", names[number].shown))
        core = [word for word in bare if word not in word_list("legal_forms") and word not in small]
        forms.append(_Form(number, " ".join(core), ""))
        if core and (first := firsts.setdefault("".join(sorted(core)), number)) != number:
            yield Pair(first, number, 0.7, "the same words, apart from a qualifier or a legal form")
    for form in forms:
        initials = "".join(word[0] for word in form.family.split())
        if len(initials) > 3 and initials in firsts and names[firsts[initials]].shown.isupper():
            yield Pair(form.number, firsts[initials], 0.6, "one is the other's initials")
    for way in (1, -1):
        for a, b in _neighbours(forms, lambda form: form.family[::way]):  # noqa: B023
            if len(a.family) > 12 and _is_near(a.family, b.family, 5):
                yield Pair(a.number, b.number, 0.6, "the names are spelt nearly alike")
