"""Runs a crosswalk on the items of a source, whatever their format."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from dctm.core.errors import DctmError
from dctm.core.wording import counted
from dctm.crosswalks.fields import Field, expand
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
_TITLES = (f"<{DC}title>", f"<{DCTERMS}title>")
_CLASSES = {"person": f"<{FOAF}Person>", "organisation": f"<{FOAF}Organization>"}
_RELATOR = re.compile(r"(?:https?://id\.loc\.gov/vocabulary/relators/)?([a-z]{3})(?:\.html)?")
_PROSE = ("title", "subject", "description", "rights", "type", "coverage")


class Mapper:
    """One crosswalk at work on one document."""

    def __init__(
        self, document: Document, nested: NestedCrosswalk, name: str | None = None
    ) -> None:
        """`name` is the source's, if that is not the file's stem."""
        self._document = document
        self.nested = nested
        self._name = name
        self.unmapped: Counter[str] = Counter()

    def records(self, root: Item, subject: str = UNNAMED) -> Iterator[Fragment]:
        """Those in a MARC record or an XML element. `subject` is the first one's, if it has one."""
        made: dict[Item, tuple[str, str]] = {}
        parts: Counter[str] = Counter()
        in_harvest = subject != UNNAMED
        for kind in self.nested.kinds:
            for item in self._select(root, kind.select):
                whole, place = next((made[e] for e in item.ancestors() if e in made), ("", ""))
                parts[whole] += 1
                place = place and f"{place}/{parts[whole]}"
                own = UNNAMED if made else subject
                fragment, identifier = self.record(item, kind, own, place, in_harvest)
                if fragment:
                    made[item] = fragment.subject, identifier
                    if whole:
                        self._document.links.add_part(fragment, whole)
                    yield fragment
        self.unmapped.update(root.unused())

    def _select(self, item: Item, selector: str) -> list[Item]:
        try:
            return list(item.select(selector))
        except SelectorError as error:
            raise self._broken(error) from error

    def _broken(self, error: SelectorError) -> DctmError:
        return DctmError(f"{self.nested.name}: the crosswalk is not valid: {error}")

    def record(
        self,
        item: Item,
        kind: RecordKind,
        subject: str = UNNAMED,
        place: str = "",
        again: bool = False,
    ) -> tuple[Fragment | None, str]:
        """With its id, for which `place` may stand. With `again`, a repeat is the same record."""
        try:
            return self._record(item, kind, subject, place, again)
        except SelectorError as error:
            raise self._broken(error) from error

    def _record(
        self, item: Item, kind: RecordKind, subject: str, place: str, again: bool
    ) -> tuple[Fragment | None, str]:
        document, line, used = self._document, item.line(), list[Item]()
        identifier = fill_first(kind.id, item, used) or place
        source = fill_first(kind.source, item, used) or self._name or document.source_name
        source = document.options.source or source
        if subject == UNNAMED and identifier:
            subject = document.mint(identifier, self._name)
            if not again and (repeats := document.links.count_minting(subject)):
                subject = document.mint(f"{identifier}\n{repeats + 1}", self._name)
                message = "an earlier record has the same id; they stay two records"
                document.report("repeated-id", message, line, value=identifier)
        record, links = RecordBuilder(document, line, subject), list[tuple[str, str]]()
        for entry in kind.entries:
            for each in item.select(entry.selector):
                self._apply(record, entry, each, links)
        if not (record.statements or links or fill_first(kind.title, item, [])):
            message = "the record has no value that the crosswalk maps, and is left out"
            document.report("empty-record", message, line, value=identifier or None)
            return None, ""
        self._add_title_and_level(record, kind, item, identifier, used)
        for field, text in self.nested.constants:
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

    def _add_title_and_level(
        self, record: RecordBuilder, kind: RecordKind, item: Item, identifier: str, used: list[Item]
    ) -> None:
        subject, line = record.subject, record.line
        if not any(s[1] in _TITLES for s in record.statements):
            title = self._trimmed(fill_first(kind.title, item, used)) or identifier or "Untitled"
            record.add(subject, _TITLES[0], literal(f"[{title}]"), line)
            record.add(subject, CONSTRUCTED_TITLE, literal("true", datatype=XSD + "boolean"), line)
        types = [n for n, s in enumerate(record.statements) if s[2].startswith(DCMITYPE, 1)]
        if kind.collection and item.select(kind.collection):
            for index in reversed(types):  # they say what its parts are
                del record.statements[index], record.lines[index]
            record.add(subject, f"<{DC}type>", _COLLECTION, line)
        elif kind.type and not types:
            record.add(subject, f"<{DC}type>", kind.type, line)

    def _trimmed(self, text: str) -> str:
        return self.nested.trim.sub("", text).strip() if self.nested.trim else text

    def _apply(
        self, record: RecordBuilder, entry: FieldRule, item: Item, links: list[tuple[str, str]]
    ) -> None:
        if not (field := entry.field):
            item.mark_used()
            return
        if not all(map(item.select, entry.when)) or any(map(item.select, entry.unless)):
            return
        used = [] if entry.value else [item]
        text = fill_first(entry.value, item, used, entry.join) if entry.value else item.text()
        if entry.pattern:
            match = entry.pattern.search(text)
            text = (match[match.lastindex or 0] if match else "").strip()
        if vocabulary.element_of(field.property) not in ("description", "rights"):
            text = self._trimmed(text)
        if entry.map is not None:
            text = entry.map.get(text.casefold(), "")
            text = plain(expand(text) or literal(text)) if field.iri else text
        if not text:
            return
        for part in entry.split_at.split(text) if entry.split_at else (text,):
            if entry.link:
                links.append((field.property, part.strip()))
            elif entry.kind:
                self._add_agent(record, entry, field, item, part.strip(), used)
            else:
                # A name, a code or a date is in no language, whatever surrounds it.
                is_prose = vocabulary.element_of(field.property) in _PROSE
                language = item.language() if is_prose and not field.language else ""
                record.add_field(field, part, item.line() or record.line, language)
        for each in used:
            each.mark_used()

    def _add_agent(
        self,
        record: RecordBuilder,
        entry: FieldRule,
        field: Field,
        item: Item,
        name: str,
        used: list[Item],
    ) -> None:
        """As a node that keeps all that the source knows of it, for the normaliser."""
        if not (name and entry.kind):
            return
        line, node = item.line() or record.line, self._document.blank_node()
        if life := fill_first(entry.life, item, used):
            name += f" ({life})"
        kind = entry.kind.fill(item, used).casefold()
        kinds = self.nested.maps.get("kinds", {})
        kind = kinds.get(kind) or kinds.get(kind.rpartition("/")[2], kind)
        pairs = [
            (TYPE, _CLASSES.get(kind, f"<{DCTERMS}Agent>")),
            (PREFERRED_NAME if entry.aliases or entry.period else VALUE, literal(name)),
        ]
        for each in item.select(entry.aliases) if entry.aliases else ():
            used.append(each)
            pairs += [(ALTERNATIVE_NAME, literal(each.text()))] * (each.text() not in ("", name))
        if period := fill_first(entry.period, item, used):
            pairs.append((PERIOD, literal(period, datatype=DCTERMS + "Period")))
        for each in item.select(entry.ids) if entry.ids else ():
            if iri := as_id(each.text()):
                used.append(each)
                pairs.append((SAME_AS, f"<{iri}>"))
        record.add(record.subject, field.property, node, line)
        for predicate, value in pairs:
            record.add(node, predicate, value, line)
        roles = []
        for each in item.select(entry.roles) if entry.roles else ():
            if role := self._role(each.text()):
                used.append(each)
                roles.append(role)
        for role in roles or filter(None, [field.role]):
            record.add_field(replace(field, property=relator(role), role=""), name, line)

    def _role(self, text: str) -> str | None:
        own = self.nested.maps.get("roles", {}).get(text.strip(" .,").casefold())
        match = _RELATOR.fullmatch(text.strip(" .,"))
        is_danish = re.fullmatch("dk[a-z]{3}", text)
        return own or (
            match[1] if match else text if is_danish else word_table("roles").get(fold(text))
        )

    def report(self) -> None:
        if names := counted(self.unmapped):
            message = f"the crosswalk {self.nested.name} does not map these fields: {names}"
            self._document.report("unmapped-field", message)
