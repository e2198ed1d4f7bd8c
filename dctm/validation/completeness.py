"""How complete the records are, and what they most often say."""

from collections import Counter
from dataclasses import dataclass, field

from dctm.rdf import vocabulary
from dctm.rdf.records import Batch
from dctm.rdf.terms import VALUE, plain
from dctm.validation.tally import ValueCounts

RECORDS = ""
"""The key under which all records are counted, beside the names of the elements."""


@dataclass
class Completeness:
    """How many records fill each element, by source, and each element's most common values."""

    sources: dict[str, Counter[str]] = field(default_factory=dict)
    """For each source, the number of its RECORDS, and of those that have each element."""
    values: dict[str, ValueCounts[str]] = field(default_factory=dict)

    def add(self, other: "Completeness") -> None:
        for source, counts in other.sources.items():
            self.sources.setdefault(source, Counter()).update(counts)
        for element, values in other.values.items():
            self.values.setdefault(element, ValueCounts()).add(values)

    def total(self) -> Counter[str]:
        total: Counter[str] = Counter()
        for counts in self.sources.values():
            total.update(counts)
        return total


def measure_completeness(batch: Batch) -> Completeness:
    completeness, elements = Completeness(), vocabulary.elements()
    found: dict[str, list[str]] = {}
    for description in batch:
        if not description.is_record:
            continue
        present, statements = {RECORDS}, description.statements
        for subject, predicate, value, _ in statements:
            if (element := elements.get(predicate)) and subject == description.subject:
                if value[0] == "_":
                    value = next(
                        (o for s, p, o, _ in statements[:200] if s == value and p == VALUE), ""
                    )
                present.add(element)
                found.setdefault(element, []).append(value)
        source = description.fragments[0].source or ""
        completeness.sources.setdefault(source, Counter()).update(present)
    for element, terms in found.items():
        completeness.values[element] = ValueCounts([plain(term)[:200] for term in terms if term])
    return completeness
