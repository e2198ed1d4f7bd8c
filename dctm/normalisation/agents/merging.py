"""Decides which names are one agent's. A wrong merge is worse than a missed one."""

from array import array
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import combinations, groupby

from dctm.normalisation.names.parsing import Name
from dctm.normalisation.names.qualifiers import UNQUALIFIED, Qualifiers, accents_differ, contradict
from dctm.values.words import word_list

_MOST_NAMESAKES = 30  # among more, no unmarked name could be told to belong to one


class Clusters:
    """Sets of names, by their numbers. Two sets never join if any two of their names must not."""

    def __init__(self, names: Sequence[Name], different: Iterable[tuple[int, int]]) -> None:
        self.names = names
        self._parents = array("I", range(len(names)))
        self._marks: dict[int, set[Qualifiers]] = {}
        self._apart: dict[int, set[int]] = {}
        for a, b in different:
            self._apart.setdefault(a, set()).add(b)
            self._apart.setdefault(b, set()).add(a)
        self._decided = set(self._apart)
        # "Quill Marta" is "Quill, Marta", unless it could as well be in direct order.
        claimed = {name.key for name in names if name.inverted_key}
        loose = {name.key for name in names if not name.inverted_key} - claimed
        self._direct: dict[str, str] = {}
        for name in names:
            first = name.inverted_key.partition(" ")[0]
            if name.inverted_key in loose and first not in word_list("given_names"):
                self._direct[name.inverted_key] = min(
                    name.key, self._direct.get(name.inverted_key, name.key)
                )

    def key(self, number: int) -> str:
        name = self.names[number]
        return self._direct.get(name.key, name.key)

    def find(self, number: int) -> int:
        parents = self._parents
        while (parent := parents[number]) != number:
            parents[number] = parents[parent]
            number = parents[number]
        return number

    def qualifiers(self, root: int) -> set[Qualifiers]:
        return self._marks.get(root) or {self.names[root].qualifiers}

    def mark(self, number: int, qualifiers: Qualifiers) -> None:
        root = self.find(number)
        self._marks[root] = self.qualifiers(root) | {qualifiers}

    def are_decided_apart(self, a: int, b: int) -> bool:
        return any(self.find(other) == b for other in self._apart.get(a, ()))

    def may_join(self, a: int, b: int) -> bool:
        a, b = self.find(a), self.find(b)
        return a == b or not (
            self.are_decided_apart(a, b)
            or any(contradict(x, y) for x in self.qualifiers(a) for y in self.qualifiers(b))
        )

    def join(self, a: int, b: int, despite_qualifiers: bool = False) -> bool:
        a, b = self.find(a), self.find(b)
        if a == b:
            return True
        if self.are_decided_apart(a, b) if despite_qualifiers else not self.may_join(a, b):
            return False
        qualifiers, others = self.qualifiers(a), self.qualifiers(b)
        if len(qualifiers) < len(others):
            a, b, qualifiers, others = b, a, others, qualifiers
        self._parents[b] = a
        self._marks.pop(b, None)
        if others != {UNQUALIFIED} and others != qualifiers:
            qualifiers |= others
            self._marks[a] = qualifiers
        if b in self._apart:
            self._apart.setdefault(a, set()).update(self._apart.pop(b))
        return True

    def join_alike(self) -> None:
        """Names that differ only in how they are written, and names with the same id."""
        firsts: dict[Hashable, int] = {}
        for number, name in enumerate(self.names):
            if number not in self._decided and name.key:
                key = self.key(number)
                same = key if name.qualifiers == UNQUALIFIED else (key, name.qualifiers)
                self.join(firsts.setdefault(same, number), number, despite_qualifiers=True)
        firsts = {}
        for number, name in enumerate(self.names):
            for id in filter(None, (*name.qualifiers.ids, name.qualifiers.entity[1:-1])):
                self.join(firsts.setdefault(id, number), number, despite_qualifiers=True)

    def join_namesakes(self) -> None:
        """Sets with a name in common join, unless one of them would fit two that do not agree."""
        for group in list(self.namesakes()):
            if len(group) > _MOST_NAMESAKES:
                continue
            pairs = [
                (a, b)
                for a, b in combinations(group, 2)
                if self.may_join(a, b)
                and not accents_differ(self.names[a].qualifiers, self.names[b].qualifiers)
            ]
            fits = {number: {number} for number in group}
            for a, b in pairs:
                fits[a].add(b)
                fits[b].add(a)
            clear = {a for a in group if all(fits[a] <= fits[b] for b in fits[a])}
            for a, b in pairs:
                if a in clear and b in clear and self._says_enough(self.names[a], self.names[b]):
                    self.join(a, b)

    @staticmethod
    def _says_enough(a: Name, b: Name) -> bool:
        return (
            a.is_full
            or b.is_full
            or (a.qualifiers.dates, a.qualifiers.ids) == (b.qualifiers.dates, b.qualifiers.ids)
        )

    def namesakes(self) -> Iterator[list[int]]:
        """For each key that several sets have, one of its names from each of them."""
        firsts: dict[str, int] = {}
        groups: dict[str, dict[int, int]] = {}
        for number in range(len(self.names)):
            key = self.key(number)
            first = firsts.setdefault(key, number)
            if key and first != number and self.find(first) != self.find(number):
                groups.setdefault(key, {self.find(first): first}).setdefault(
                    self.find(number), number
                )
        return (list(groups[key].values()) for key in sorted(groups))

    def members(self) -> Iterator[list[int]]:
        numbers = sorted(range(len(self.names)), key=self.find)
        return (list(group) for _, group in groupby(numbers, self.find))
