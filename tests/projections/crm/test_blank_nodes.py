"""The IRIs of blank nodes, which users store."""

from hypothesis import given
from hypothesis import strategies as st

from dctm.projections.crm.blank_nodes import DEEPEST, subject_iri, value_iris
from dctm.rdf import iris
from dctm.rdf.records import Description

NODES = st.sampled_from(["_:top", "_:a", "_:b", "_:c", "_:d"])
VALUES = NODES | st.sampled_from(['"Fog"', '"Sea"', "<urn:x:y>"])
STATEMENTS = st.tuples(NODES, st.sampled_from(["<urn:x:p>", "<urn:x:q>"]), VALUES, st.just(""))


def minted(node, statements, link):
    """The IRI by its definition: the link, and all that is said of the node and those below it."""
    reached = [node]
    for each in reached:
        reached += {o for s, _, o, _ in statements if s == each and o[0] == "_"} - set(reached)
    said = sorted(f"{p} {o}" for s, p, o, _ in statements if s in reached and o[0] != "_")
    return f"<{iris.mint('node', chr(10).join([link, *said]), None)}>"


@given(st.lists(STATEMENTS, unique=True, max_size=12))
def test_a_small_nest_is_minted_from_all_that_it_says(statements):
    description = Description("_:top", statements)
    top = subject_iri(description, None)
    assert top == minted("_:top", statements, "")
    inner, expected = [each for each in statements if each[0] != "_:top"], {}
    for number, (_, predicate, value, _) in enumerate(statements):
        if value[0] == "_" and value != "_:top":
            is_named = any(s == value and o[0] == '"' for s, _, o, _ in inner)
            link = predicate if is_named else f"{top} {number}"
            expected.setdefault(value, minted(value, inner, link))
    assert value_iris(description, top, {}, {}, None) == expected


def chain(length, last):
    statements = [("<urn:x:a>", "<urn:x:next>", "_:0", "")]
    for n in range(length):
        statements += [
            (f"_:{n}", "<urn:x:is>", '"Fog"', ""),
            (f"_:{n}", "<urn:x:next>", f"_:{n + 1}", ""),
        ]
    statements.append((f"_:{length}", "<urn:x:is>", last, ""))
    return value_iris(Description("<urn:x:a>", statements), "<urn:x:a>", {}, {}, None)


def test_the_cells_of_a_long_chain_stay_apart_and_read_only_so_far():
    one, other = chain(3 * DEEPEST, '"Sea"'), chain(3 * DEEPEST, '"Salt"')
    assert len(set(one.values())) == len(one) == 3 * DEEPEST + 1
    assert sum(one[node] != other[node] for node in one) == DEEPEST + 1
