"""From Dublin Core to CIDOC CRM."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from dctm.core.findings import Finding, notice
from dctm.engine.batches import PackedBatch, unpack
from dctm.engine.store import Store, queries
from dctm.projections.crm.facts import RECORD, Facts, skolem, skolemised, step
from dctm.projections.options import CrmOptions
from dctm.rdf import iris, vocabulary
from dctm.rdf.namespaces import CRM, DCMITYPE, DCTERMS, RDF, abbreviate, is_relator
from dctm.rdf.records import Batch, Description, Statement
from dctm.rdf.terms import LABEL, MEMBER_OF, SUBCLASS_OF, TYPE, literal, plain
from dctm.values.words import role_name

_DECIDING = {f"<{DCTERMS}{name}>" for name in ("creator", "contributor", "created")} | {
    step("Role")
}
_OTHER, _ASSUMED = step("Other"), step("assumed")


class Linked(NamedTuple):
    """What a batch needs to know of a node that another description holds."""

    iri: str
    statements: list[Statement]
    is_record: bool


class Task(NamedTuple):
    batch: PackedBatch
    linked: dict[str, Linked]


class Projected(NamedTuple):
    triples: str
    """N-Triples, in no fixed order."""
    counts: Counter[tuple[str, str]]
    findings: list[Finding]


class CrmProjection:
    """It is made once for a run, and sent to the workers."""

    def __init__(
        self,
        properties: Iterable[str],
        equivalents: Sequence[Statement],
        schema: Sequence[Statement],
        options: CrmOptions,
    ) -> None:
        self._base = options.base
        rules = [*vocabulary.statements("crm-rules"), *(s for s in schema if s[1] == SUBCLASS_OF)]
        used = [(each, TYPE, f"<{RDF}Property>", "") for each in properties]
        store, prepared = (
            Store([*used, *equivalents], rules),
            [s for s in equivalents if s[1] == TYPE],
        )
        for query in queries("crm/prepare"):
            prepared += store.construct(query)
            store.derive(query)
        for role in filter(is_relator, properties):
            code = plain(role).rpartition("/")[2]
            prepared.append((role, LABEL, literal(role_name(code)), ""))
        default = {None: f"<{CRM}E73_Information_Object>", "unknown": step("unknown")}
        default_type = default.get(options.default_type, f"<{DCMITYPE}{options.default_type}>")
        prefix = iris.mint("node", "", options.base)[:-36].replace("$", r"\$")
        self.vocab = [
            *(s for s in rules if s[1] not in map(step, ("terms", "kinds", "rule"))),
            *sorted(set(prepared)),
            *vocabulary.statements("names"),
            (step("options"), step("defaultType"), default_type, ""),
            (step("options"), step("form"), literal(prefix + "$1-$2-5$3-8$4-$5"), ""),
        ]
        terms = {s: o for s, p, o, _ in prepared if p == step("as")}
        families = {s: o for s, p, o, _ in rules if p == step("family")}
        self._families = {s: families[o] for s, p, o, _ in prepared if p == step("nodeRule")}
        self._facts = Facts(terms)
        self._deciding = {each for each, term in terms.items() if term in _DECIDING}
        self.agent_links = {p for p, family in self._families.items() if family == '"actor"'}
        self.agent_links |= {each for each in terms if is_relator(each)}
        assumed = (f"<{DCTERMS}hasPart>", f"<{DCTERMS}isPartOf>")
        self.part_links = {each for each, term in terms.items() if term in assumed}

    def head(self) -> str:
        return "".join(map(Store((), self.vocab).construct_text, queries("crm/once")))

    def linked(self, description: Description) -> Linked:
        """Of a record, what decides its kind. Of anything else, its types and names."""
        subject, statements = description.subject, description.statements
        iri = skolem(subject, statements, "", self._base) if subject[0] == "_" else subject
        if description.is_record:
            kept = self._kind_facts(description)
        else:
            wanted = vocabulary.naming() | {TYPE, MEMBER_OF}
            kept = [s for s in statements if s[0] == subject and s[1] in wanted and s[2][0] != "_"]
        return Linked(iri, [(iri, *s[1:3], "") for s in kept], description.is_record)

    def _kind_facts(self, record: Description) -> list[Statement]:
        subject = record.subject
        own = [s for s in record.statements if s[0] == subject]
        return [
            (subject, TYPE, RECORD, ""),
            *(s for s in own if (s[1] == TYPE or s[1] in self._facts.types) and s[2][0] == "<"),
            *{(subject, s[1], '""', "") for s in own if s[1] in self._deciding},
            *(
                s
                for s in self._facts.about(record.statements)
                if s[:2] == (subject, step("implies"))
            ),
        ]

    def _with_kinds(self, statements: Iterable[Statement]) -> Store:
        store = Store(statements, self.vocab)
        for query in queries("crm/kinds"):
            store.derive(query)
        return store

    def assumed(self, batch: Batch) -> list[list[str]]:
        """The nature that the targets of its records must have, if nothing describes them."""
        statements = []
        for each in batch:
            parts = [s for s in each.statements if s[1] in self.part_links and s[2][0] == "<"]
            if parts and each.is_record:
                statements += [*parts, *self._kind_facts(each)]
        (query,) = queries("crm/assumed")
        return list(self._with_kinds(statements).select(query)) if statements else []

    def statements(self, task: Task) -> list[Statement]:
        """A batch as the queries take it."""
        known = {node: each.iri for node, each in task.linked.items()}
        statements: list[Statement] = []
        for each in unpack(task.batch):
            own = skolemised(each, known, self._families, self._base)
            subject = (
                each.subject
                if each.subject[0] == "<"
                else skolem(each.subject, each.statements, "", self._base)
            )
            statements += own
            statements += self._facts.about(own)
            statements += [(s, TYPE, _OTHER, "") for s in {s[0] for s in own} if s != subject]
            mark = (RECORD, step("Own")) if each.is_record else (_OTHER,)
            statements += [(subject, TYPE, term, "") for term in mark]
        held = {s[0] for s in statements}
        for found in task.linked.values():
            statements += [s for s in found.statements if s[0] not in held or s[1] == _ASSUMED]
        return list(dict.fromkeys(statements))

    def construct(self, task: Task) -> Projected:
        store = Store(self.statements(task), self.vocab)
        for query in (*queries("common"), *queries("crm/kinds"), *queries("crm/steps")):
            store.derive(query)
        counting, several_dates = queries("crm/report")
        counts = Counter(
            {(plain(f), abbreviate(plain(p))): int(plain(n)) for f, p, n in store.select(counting)}
        )
        message = "an event has one time-span, so its several dates became one that encloses them"
        findings = [
            notice("several-dates", message, record=plain(record), property=plain(predicate))
            for record, predicate in sorted(store.select(several_dates))
        ]
        return Projected("".join(map(store.construct_text, queries("crm"))), counts, findings)
