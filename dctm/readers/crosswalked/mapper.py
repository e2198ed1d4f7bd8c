"""Runs a crosswalk on the items of a source, whatever their format."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from dctm.core.errors import DctmError
from dctm.core.wording import counted
from dctm.crosswalks.fields import Field, expand_name
from dctm.crosswalks.items import Item, SelectorError, fill_first
from dctm.crosswalks.structure import FieldRule, NestedCrosswalk, RecordKind
from dctm.rdf import iris, vocabulary
from dctm.rdf.namespaces import DC, DCMITYPE, DCTERMS, FOAF, XSD, relator
from dctm.rdf.records import Fragment
from dctm.rdf.terms import (
    ALTERNATIVE_NAME,
    CONSTRUCTED_TITLE,
    PERIOD,
    PREFERRED_NAME,
    RECORD_ID,
    RECORD_SOURCE,
    SAME_AS,
    TYPE,
    VALUE,
    literal,
    plain,
)
from dctm.readers.record_builder import UNNAMED, RecordBuilder
from dctm.sources.document import Document
from dctm.values.authorities import as_id
from dctm.values.words import fold, word_table

_COLLECTION = f"<{DCMITYPE}Collection>"
_TITLE = f"<{DC}title>"
_TITLES = (_TITLE, f"<{DCTERMS}title>")
_CLASSES = {"person": f"<{FOAF}Person>", "organisation": f"<{FOAF}Organization>"}
_RELATOR = re.compile(r"(?:https?://id\.loc\.gov/vocabulary/relators/)?([a-z]{3})(?:\.html)?")
_PROSE = ("title", "subject", "description", "rights", "type", "coverage")


def _select_if_given(item: Item, selector: str) -> Sequence[Item]:
    return item.select(selector) if selector else ()


class Mapper:
    """One crosswalk at work on one document.

    `name` is the source's, if that is not the file's stem.
    """

    def __init__(
        self, document: Document, crosswalk: NestedCrosswalk, name: str | None = None
    ) -> None:
        self._document = document
        self._crosswalk = crosswalk
        self._source_name = name
        self.unmapped: Counter[str] = Counter()
        """How many values of each field were not mapped."""

    def records(self, root: Item, subject: str = UNNAMED) -> Iterator[Fragment]:
        """Yield the records in a MARC record or an XML element, and link parts to their wholes.

        `subject` is the first record's, if a harvest's header has named it.
        """
        mapped: dict[Item, tuple[str, str]] = {}
        part_counts: Counter[str] = Counter()
        in_harvest = subject != UNNAMED
        items = ((k, item) for k in self._crosswalk.kinds for item in root.select(k.select))
        try:
            for kind, item in items:
                whole, place = next((mapped[e] for e in item.ancestors() if e in mapped), ("", ""))
                part_counts[whole] += 1
                place = place and f"{place}/{part_counts[whole]}"
                known_subject = UNNAMED if mapped else subject
                fragment, identifier = self._record(item, kind, known_subject, place, in_harvest)
                if fragment:
                    mapped[item] = fragment.subject, identifier
                    if whole:
                        self._document.links.add_part(fragment, whole)
                    yield fragment
        except SelectorError as error:
            raise self._invalid_crosswalk(error) from error
        self.unmapped.update(root.unused())

    def row_records(self, rows: Iterable[Item], kind: RecordKind) -> Iterator[Fragment]:
        """Yield the record that each row of a table makes."""
        try:
            for row in rows:
                fragment, _ = self._record(row, kind, UNNAMED, "", may_repeat=False)
                if fragment:
                    yield fragment
        except SelectorError as error:
            raise self._invalid_crosswalk(error) from error

    def _invalid_crosswalk(self, error: SelectorError) -> DctmError:
        return DctmError(f"{self._crosswalk.name}: the crosswalk is not valid: {error}")

    def _record(
        self, item: Item, kind: RecordKind, subject: str, place: str, may_repeat: bool
    ) -> tuple[Fragment | None, str]:
        """Return the record that an item makes and its id, or None and "" if it has no values.

        `place` stands for an id that is missing. With `may_repeat`, an id that was seen before
        means the same record.
        """
        document, line, used = self._document, item.line(), list[Item]()
        identifier = fill_first(kind.id, item, used) or place
        source = fill_first(kind.source, item, used) or self._source_name or document.source_name
        source = document.options.source or source
        if subject == UNNAMED and identifier:
            subject = document.mint(identifier, self._source_name)
            if not may_repeat and (repeats := document.links.count_minting(subject)):
                subject = document.mint(f"{identifier}\n{repeats + 1}", self._source_name)
                message = "an earlier record has the same id; they stay two records"
                document.report("repeated-id", message, line, value=identifier)
        record, links = RecordBuilder(document, line, subject), list[tuple[str, str]]()
        for rule in kind.rules:
            for each in item.select(rule.selector):
                self._apply_rule(record, rule, each, links)
        if not (record.statements or links or fill_first(kind.title, item, [])):
            message = "the record has no value that the crosswalk maps, and is left out"
            document.report("empty-record", message, line, value=identifier or None)
            return None, ""
        self._add_title_and_type(record, kind, item, identifier, used)
        for field, text in self._crosswalk.constants:
            record.add_field(field, text, line)
        record.add(subject, RECORD_SOURCE, literal(source), line)
        if url := fill_first(kind.url, item, used):
            record.add_field(Field(RECORD_ID, iri=bool(iris.SCHEME.match(url))), url, line)
        fragment = record.finish()
        assert fragment
        identifier = identifier or plain(fragment.subject)
        fragment.statements.append((fragment.subject, RECORD_ID, literal(identifier), ""))
        for each in used:
            each.mark_used()
        document.links.add(fragment, identifier, source, links)
        return fragment, identifier

    def _add_title_and_type(
        self, record: RecordBuilder, kind: RecordKind, item: Item, identifier: str, used: list[Item]
    ) -> None:
        """Add a constructed title if the record has none, and its DCMI type."""
        subject, line = record.subject, record.line
        if not any(predicate in _TITLES for _, predicate, _, _ in record.statements):
            title = self._trimmed(fill_first(kind.title, item, used)) or identifier or "Untitled"
            record.add(subject, _TITLE, literal(f"[{title}]"), line)
            record.add(subject, CONSTRUCTED_TITLE, literal("true", datatype=XSD + "boolean"), line)
        types = [n for n, (_, _, o, _) in enumerate(record.statements) if o.startswith(DCMITYPE, 1)]
        if kind.collection and item.select(kind.collection):
            for index in reversed(types):  # they say what its parts are
                del record.statements[index], record.lines[index]
            record.add(subject, f"<{DC}type>", _COLLECTION, line)
        elif kind.type and not types:
            record.add(subject, f"<{DC}type>", kind.type, line)

    def _trimmed(self, text: str) -> str:
        return self._crosswalk.trim.sub("", text).strip() if self._crosswalk.trim else text

    def _apply_rule(
        self, record: RecordBuilder, rule: FieldRule, item: Item, links: list[tuple[str, str]]
    ) -> None:
        """Add to the record, or to `links`, what a rule makes of one item."""
        if not (field := rule.field):
            item.mark_used()
            return
        if not all(map(item.select, rule.when)) or any(map(item.select, rule.unless)):
            return
        used = [] if rule.value else [item]
        text = fill_first(rule.value, item, used, rule.join) if rule.value else item.text()
        if rule.pattern:
            match = rule.pattern.search(text)
            text = (match[match.lastindex or 0] if match else "").strip()
        if vocabulary.element_of(field.property) not in ("description", "rights"):
            text = self._trimmed(text)
        if rule.map is not None:
            text = rule.map.get(text.casefold(), "")
            text = plain(expand_name(text) or literal(text)) if field.iri else text
        if not text:
            return
        for part in rule.split_at.split(text) if rule.split_at else (text,):
            if rule.link:
                links.append((field.property, part.strip()))
            elif rule.kind:
                self._add_agent(record, rule, item, part.strip(), used)
            else:
                # A name, a code or a date is in no language, whatever surrounds it.
                is_prose = vocabulary.element_of(field.property) in _PROSE
                language = item.language() if is_prose and not field.language else ""
                record.add_field(field, part, item.line() or record.line, language)
        for each in used:
            each.mark_used()

    def _add_agent(
        self, record: RecordBuilder, rule: FieldRule, item: Item, name: str, used: list[Item]
    ) -> None:
        """Add an agent as a node that keeps all that the source knows, for the normaliser."""
        if not (name and rule.kind and (field := rule.field)):
            return
        line, node = item.line() or record.line, self._document.blank_node()
        if life := fill_first(rule.life, item, used):
            name += f" ({life})"
        kind = rule.kind.fill(item, used).casefold()
        kinds = self._crosswalk.maps.get("kinds", {})
        kind = kinds.get(kind) or kinds.get(kind.rpartition("/")[2], kind)
        record.add(record.subject, field.property, node, line)
        record.add(node, TYPE, _CLASSES.get(kind, f"<{DCTERMS}Agent>"), line)
        naming = PREFERRED_NAME if rule.aliases or rule.period else VALUE
        record.add(node, naming, literal(name), line)
        for alias in _select_if_given(item, rule.aliases):
            used.append(alias)
            if alias.text() not in ("", name):
                record.add(node, ALTERNATIVE_NAME, literal(alias.text()), line)
        if period := fill_first(rule.period, item, used):
            record.add(node, PERIOD, literal(period, datatype=DCTERMS + "Period"), line)
        for each in _select_if_given(item, rule.ids):
            if iri := as_id(each.text()):
                used.append(each)
                record.add(node, SAME_AS, f"<{iri}>", line)
        roles = []
        for each in _select_if_given(item, rule.roles):
            if role := self._relator_code(each.text()):
                used.append(each)
                roles.append(role)
        for role in roles or filter(None, [field.role]):
            record.add_field(replace(field, property=relator(role), role=""), name, line)

    def _relator_code(self, text: str) -> str | None:
        """Return the relator code for a role: by the crosswalk, as written, or by its word."""
        trimmed = text.strip(" .,")
        if code := self._crosswalk.maps.get("roles", {}).get(trimmed.casefold()):
            return code
        if match := _RELATOR.fullmatch(trimmed):
            return match[1]
        is_danish = re.fullmatch("dk[a-z]{3}", text)
        return text if is_danish else word_table("roles").get(fold(text))

    def report_unmapped(self) -> None:
        """Report the fields whose values the crosswalk did not map."""
        if names := counted(self.unmapped):
            message = f"the crosswalk {self._crosswalk.name} does not map these fields: {names}"
            self._document.report("unmapped-field", message)
