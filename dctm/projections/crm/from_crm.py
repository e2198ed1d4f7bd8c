"""From CIDOC CRM back to Dublin Core. The graph is held in memory."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import cache, lru_cache

from dctm.core.findings import Notify, notice
from dctm.core.wording import counted
from dctm.engine.store import Store, queries
from dctm.rdf import vocabulary
from dctm.rdf.namespaces import CRM, OWL, STEP, abbreviate
from dctm.rdf.records import Statement
from dctm.rdf.terms import TYPE, plain

_TERM = re.compile(
    r"<https?://(?:(?:www\.)?cidoc-crm\.org/(?:cidoc-crm|rdfs/[^#]*#|lrmoo)|erlangen-crm\.org/\w+)/?"
    r"((?:E|PC?)[\d.]+[abi]?)_[^/#]*>"
)
_LINGUISTIC_APPELLATION = f"<{CRM}E33_E41_Linguistic_Appellation>"
# What took the place of the terms that version 7 withdrew.
_SUCCESSORS = {"E38": "E36", "E40": "E74", "E84": "E22", "P131": "P1", "P87": "P1", "P78": "P1"}
_SUCCESSORS |= dict.fromkeys(("E44", "E48", "E49", "E50", "E75", "E82"), "E41")


@cache
def _terms_by_code() -> dict[str, str]:
    terms = {term for term, _, _, _ in vocabulary.statements("crm")} - {_LINGUISTIC_APPELLATION}
    return {term[len(CRM) + 1 :].partition("_")[0]: term for term in terms}


@lru_cache(maxsize=4096)
def _current_term(term: str) -> str:
    """Return today's term for one of any version of the CRM. Any other term stays as it is.

    A term's code has stayed the same through the versions, and in Erlangen's OWL.
    """
    if not (match := _TERM.fullmatch(term)):
        return term
    if "E33_E41" in term:
        return _LINGUISTIC_APPELLATION
    return _terms_by_code().get(_SUCCESSORS.get(match[1], match[1]), term)


def from_crm(statements: Iterable[Statement], notify: Notify) -> list[Statement]:
    """Return the Dublin Core that a CRM graph amounts to. What was not CRM stays as it is."""
    steps = (*queries("crm/back/steps"), *queries("crm/back/paths"))
    names = re.findall(r"crm[:/](P[\w.-]*\w)", " ".join((*steps, *queries("crm/back"))))
    read = {f"<{CRM}{name}>" for name in names}
    facts = vocabulary.statements("crm")
    counts: Counter[str] = Counter()

    def in_todays_terms() -> Iterable[Statement]:
        for subject, predicate, value, _ in statements:
            predicate = _current_term(predicate)
            counts[predicate] += 1
            yield subject, predicate, _current_term(value) if predicate == TYPE else value, ""

    store = Store(in_todays_terms(), [*facts, *((p, TYPE, f"<{STEP}Read>", "") for p in read)])
    for query in steps:
        store.derive(query)
    read |= {s for s, p, o, _ in facts if p == f"<{OWL}inverseOf>" and o in read}
    # A time-span's label says all that its qualifiers and inner bounds do.
    read |= {_terms_by_code()[code] for code in ("P79", "P80", "P81a", "P81b")}
    unread = [p for p in counts if _TERM.fullmatch(p) and p not in read]
    if ignored := {abbreviate(plain(p)): counts[p] for p in unread}:
        notify(notice("ignored-in-crm", f"these have no Dublin Core term: {counted(ignored)}"))
    return sorted({s for query in queries("crm/back") for s in store.construct(query)})
