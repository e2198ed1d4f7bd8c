"""The shapes of the profile `crm`, made from the hierarchy, domains and ranges in `vocab/`."""

import re
from collections.abc import Iterable
from itertools import count

from dctm.rdf import vocabulary
from dctm.rdf.namespaces import CRM, DCTM, RDF, RDFS, XSD
from dctm.rdf.records import Statement
from dctm.rdf.terms import SUBCLASS_OF, TYPE, literal
from dctm.validation.shacl.shapegraph import own, sh

_ONE = literal("1", datatype=XSD + "integer")


class _Shapes:
    def __init__(self) -> None:
        self.statements: list[Statement] = []
        self._labels = (f"_:crmShape{number}" for number in count())

    def node(self, *pairs: tuple[str, str], name: str = "") -> str:
        node = f"<{DCTM}shape/crm/{name}>" if name else next(self._labels)
        self.statements += [(node, p if p[0] == "<" else sh(p), o, "") for p, o in pairs]
        return node

    def list(self, members: Iterable[str]) -> str:
        rest = f"<{RDF}nil>"
        for member in reversed([*members]):
            rest = self.node((f"<{RDF}first>", member), (f"<{RDF}rest>", rest))
        return rest

    def rule(self, rule: str, name: str, message: str, *pairs: tuple[str, str]) -> None:
        own_pairs = (own("rule"), f"<{DCTM}rule/crm-{rule}>"), ("severity", sh("Violation"))
        self.node(*own_pairs, ("message", literal(message)), *pairs, name=f"{rule}-{name}")


def _name(term: str) -> str:
    return term[len(CRM) + 1 : -1]


def shapes() -> list[Statement]:
    facts, made = vocabulary.statements("crm"), _Shapes()
    classes = [s for s, p, o, _ in facts if (p, o) == (TYPE, f"<{RDFS}Class>")]
    properties = [s for s, p, o, _ in facts if (p, o) == (TYPE, f"<{RDF}Property>")]

    def below(term: str) -> set[str]:
        return {term}.union(*(below(s) for s, p, o, _ in facts if (p, o) == (SUBCLASS_OF, term)))

    # Each lists its subclasses, so that the data need not hold the CRM's own declarations.
    instance = {
        term: made.node(
            ("path", TYPE),
            ("qualifiedMinCount", _ONE),
            ("qualifiedValueShape", made.node(("in", made.list(sorted(below(term)))))),
            name=_name(term),
        )
        for term in classes
    }
    for term, predicate, value, _ in facts:
        name, target = _name(term), ("targetSubjectsOf", term)
        if predicate == f"<{RDFS}domain>":
            message = f"{name} needs an {_name(value)} as its subject."
            made.rule(
                "domain", name, message, target, (own("about"), term), ("node", instance[value])
            )
        elif predicate == f"<{RDFS}range>":
            test = ("node", instance[value]) if value in instance else ("nodeKind", sh("Literal"))
            wanted = f"an {_name(value)}" if value in instance else "a literal"
            made.rule(
                "range", name, f"{name} needs {wanted} as its value.", target, ("path", term), test
            )
    both = [instance[f"<{CRM}{n}>"] for n in ("E18_Physical_Thing", "E28_Conceptual_Object")]
    typed = ("targetSubjectsOf", TYPE)
    message = "It is both a physical thing and a conceptual object."
    made.rule("disjoint", "E18-E28", message, typed, ("not", made.node(("and", made.list(both)))))
    foreign = made.node(("not", made.node(("pattern", literal(f"^{CRM}")))))
    either = made.list([made.node(("in", made.list(classes))), foreign])
    made.rule(
        "unknown-term", "class", "The CRM has no such class.", typed, ("path", TYPE), ("or", either)
    )
    names = "|".join(re.sub(r"\.", "[.]", _name(each)) for each in properties)
    select = (
        "SELECT $this ?path ?value WHERE { $this ?path ?value . FILTER "
        f'(STRSTARTS(STR(?path), "{CRM}") && !REGEX(STR(?path), "/({names})$")) }}'
    )
    hint = own("perStatement"), literal("true", datatype=XSD + "boolean")
    query = ("sparql", made.node(hint, ("select", literal(select))))
    made.rule("unknown-term", "property", "The CRM has no such property.", typed, query)
    return made.statements
