"""The shapes of the profile `crm`, made from the hierarchy, domains and ranges in `vocab/`."""

from dctm.rdf import vocabulary
from dctm.rdf.namespaces import CRM, DCTM, RDF, RDFS
from dctm.rdf.records import Statement
from dctm.rdf.terms import SUBCLASS_OF, TYPE, literal
from dctm.validation.shacl.shapegraph import ONE, TRUE, ShapeBuilder, dctm_term, sh


def _name(term: str) -> str:
    return term[len(CRM) + 1 : -1]


def _shape(name: str) -> str:
    return f"<{DCTM}shape/crm/{name}>"


def shapes() -> list[Statement]:
    """Return the shapes that check domains, ranges, disjoint classes and unknown terms."""
    facts, builder = vocabulary.statements("crm"), ShapeBuilder("crmShape", 0)
    node, rdf_list = builder.node, builder.rdf_list
    classes = [s for s, p, o, _ in facts if (p, o) == (TYPE, f"<{RDFS}Class>")]
    properties = [s for s, p, o, _ in facts if (p, o) == (TYPE, f"<{RDF}Property>")]

    def below(term: str) -> set[str]:
        return {term}.union(*(below(s) for s, p, o, _ in facts if (p, o) == (SUBCLASS_OF, term)))

    def add(rule: str, name: str, message: str, *pairs: tuple[str, str]) -> None:
        head = (dctm_term("rule"), f"<{DCTM}rule/crm-{rule}>"), ("severity", sh("Violation"))
        node([*head, ("message", literal(message)), *pairs], _shape(f"{rule}-{name}"))

    # Each lists its subclasses, so that the data need not hold the CRM's own declarations.
    instance = {}
    for term in classes:
        listed = node([("in", rdf_list(sorted(below(term))))])
        pairs = [("path", TYPE), ("qualifiedMinCount", ONE), ("qualifiedValueShape", listed)]
        instance[term] = node(pairs, _shape(_name(term)))
    for term, predicate, value, _ in facts:
        name, target = _name(term), ("targetSubjectsOf", term)
        if predicate == f"<{RDFS}domain>":
            message = f"{name} needs an {_name(value)} as its subject."
            about = (dctm_term("about"), term)
            add("domain", name, message, target, about, ("node", instance[value]))
        elif predicate == f"<{RDFS}range>":
            test = ("node", instance[value]) if value in instance else ("nodeKind", sh("Literal"))
            wanted = f"an {_name(value)}" if value in instance else "a literal"
            add("range", name, f"{name} needs {wanted} as its value.", target, ("path", term), test)
    both = [instance[f"<{CRM}{n}>"] for n in ("E18_Physical_Thing", "E28_Conceptual_Object")]
    typed = ("targetSubjectsOf", TYPE)
    message = "It is both a physical thing and a conceptual object."
    add("disjoint", "E18-E28", message, typed, ("not", node([("and", rdf_list(both))])))
    foreign = node([("not", node([("pattern", literal(f"^{CRM}"))]))])
    either = ("or", rdf_list([node([("in", rdf_list(classes))]), foreign]))
    add("unknown-term", "class", "The CRM has no such class.", typed, ("path", TYPE), either)
    names = "|".join(_name(each).replace(".", "[.]") for each in properties)
    select = (
        "SELECT $this ?path ?value WHERE { $this ?path ?value . FILTER "
        f'(STRSTARTS(STR(?path), "{CRM}") && !REGEX(STR(?path), "/({names})$")) }}'
    )
    query = ("sparql", node([(dctm_term("perStatement"), TRUE), ("select", literal(select))]))
    add("unknown-term", "property", "The CRM has no such property.", typed, query)
    return builder.statements
