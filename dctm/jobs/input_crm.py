"""Tells which of a run's input is CIDOC CRM, and brings that back to Dublin Core."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from dctm.core.findings import Notify, notice
from dctm.engine.spool import Spool
from dctm.rdf import vocabulary
from dctm.rdf.namespaces import abbreviate
from dctm.rdf.records import Description, Statement
from dctm.rdf.terms import TYPE, plain
from dctm.sources.account import Account, Leftover

_NAMING = re.compile(r"-crm\.org/.*\b(P1|P102|P190)i?_")
_TEXTUAL = re.compile(r"-crm\.org/.*\b(P1|P3|P102|P131|P190)_")


def is_crm_term(term: str) -> bool:
    return term[0] == "<" and "-crm.org/" in term


@dataclass
class _Evidence:
    """What one file shows of its model."""

    dc_titles: int = 0
    crm_titles: int = 0
    names_things: bool = False
    has_classes: bool = False

    def note(self, description: Description) -> None:
        naming = {match[1] for _, p, _, _ in description.statements if (match := _NAMING.search(p))}
        self.dc_titles += _has_title(description)
        self.crm_titles += "P102" in naming
        self.names_things |= bool(naming)
        self.has_classes |= any(
            p == TYPE and is_crm_term(o) for _, p, o, _ in description.statements
        )

    @property
    def is_dublin_core(self) -> bool:
        return self.dc_titles >= max(self.crm_titles, 1)


def _has_title(description: Description) -> bool:
    return any(p in vocabulary.family("title") for _, p, _, _ in description.statements)


def _source(description: Description) -> str | None:
    return description.fragments[0].source


class CrmInput:
    """A spool with CRM properties in it, parted into what is CRM and what stays as it is.

    Records with Dublin Core titles are Dublin Core, and so is the rest of their file, unless it has
    more CRM titles. With `is_forced`, all is CRM.
    """

    def __init__(self, spool: Spool, is_forced: bool, notify: Notify) -> None:
        self._spool, self._is_forced, self._notify = spool, is_forced, notify
        self._files: dict[str | None, _Evidence] = defaultdict(_Evidence)
        for each in () if is_forced else spool.descriptions_in_order():
            self._files[_source(each)].note(each)
        for source, file in self._files.items():
            if file.dc_titles and file.names_things and (file.has_classes or file.crm_titles):
                taken, other = ("Dublin Core", "crm") if file.is_dublin_core else ("CRM", "dc")
                guess = f"it has both Dublin Core titles and CRM names, and was read as {taken}"
                notify(notice("weak-guess", f"{guess}; or use --from-model {other}", source=source))

    def has_crm(self) -> bool:
        files = self._files.values()
        has_names = any(file.names_things and not file.is_dublin_core for file in files)
        return self._is_forced or has_names or not any(file.dc_titles for file in files)

    def _stays(self, description: Description) -> bool:
        if self._is_forced:
            return False
        file = self._files[_source(description)]
        return file.is_dublin_core or (_has_title(description) and not file.crm_titles)

    def dublin_core(self) -> Iterator[Description]:
        """Yield the descriptions that stay as they are."""
        return filter(self._stays, self._spool.descriptions_in_order())

    def projected(self, source: str | None) -> list[Statement]:
        """Return the Dublin Core of the others, and count the texts that have no place in it."""
        from dctm.projections.crm.from_crm import from_crm  # much to load

        def statements() -> Iterator[Statement]:
            descriptions = self._spool.descriptions_in_order()
            return (s for each in descriptions if not self._stays(each) for s in each.statements)

        result = from_crm(statements(), self._notify)
        kept, account = {plain(value) for _, _, value, _ in result}, Account(include_private=False)
        remedy = "It is on no path that has a Dublin Core term. --from-model dc keeps every triple."
        for _, predicate, value, _ in statements():
            if value[0] == '"' and _TEXTUAL.search(predicate) and plain(value) not in kept:
                account.count(Leftover(abbreviate(plain(predicate)), plain(value), None, remedy))
        for finding in account.findings(source):
            self._notify(finding)
        return result
