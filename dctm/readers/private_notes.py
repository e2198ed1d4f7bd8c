"""Takes DSpace's own provenance notes out of records, whichever reader made those."""

from operator import itemgetter

from dctm.rdf.namespaces import DC, DCTERMS, abbreviate
from dctm.rdf.records import Fragment
from dctm.rdf.terms import plain
from dctm.sources.account import Account
from dctm.values.privacy import is_dspace_note, may_be_private

# DSpace's oai_dc has no qualifiers, so there the notes stand among the descriptions.
_TESTS = {
    f"<{DCTERMS}provenance>": may_be_private,
    f"<{DC}description>": is_dspace_note,
    f"<{DCTERMS}description>": is_dspace_note,
}
_TESTS_FOR_CATALOGUES = dict.fromkeys(_TESTS, is_dspace_note)
# These formats say themselves what is private, and their provenance is a history of ownership.
_CATALOGUES = ("marc21", "danmarc2", "ead", "lido")


def without_private_notes(fragment: Fragment, syntax: str | None, account: Account) -> Fragment:
    """Return a record without such notes, which are counted. Its IRI stays as it was minted."""
    if _TESTS.keys().isdisjoint(map(itemgetter(1), fragment.statements)):
        return fragment
    tests = _TESTS_FOR_CATALOGUES if syntax in _CATALOGUES else _TESTS
    private = {
        number
        for number, (_, predicate, value, _) in enumerate(fragment.statements)
        if predicate in tests
        and value[0] == '"'
        and tests[predicate](text := plain(value))
        and account.withholds(abbreviate(plain(predicate)), text, fragment.line)
    }
    if not private:
        return fragment
    statements = [each for n, each in enumerate(fragment.statements) if n not in private]
    lines = [each for n, each in enumerate(fragment.lines) if n not in private]
    return fragment._replace(statements=statements, lines=lines)
