"""The fast path against pySHACL on the whole graph, and users' own shapes."""

import json
import random

import pyshacl
import pytest
from rdflib import SH, BNode

import dctm
from tests.samples import EX, PREFIXES, ROOT, SHARED, needs_shared, parse, turtle

NODES = [f":n{n}" for n in range(8)]
LITERALS = ['"a"', '"Fog"', '"Fog"@en', '"Mist"@en', '"Tåge"@da', '"colour"@en-GB', "1", "7", "2.5", "true", '"x"^^xsd:integer', '"2020-02-03"^^xsd:date', '"2020-13-45"^^xsd:date']  # fmt: skip
PROPERTIES = [":p", ":q", "dc:title", "dcterms:hasPart"]
CLASSES = [":A", ":B", ":C"]


def some_data(chance):
    lines = [":B rdfs:subClassOf :A . :C rdfs:subClassOf :B ."]
    lines += [f"{chance.choice(NODES)} a {chance.choice(CLASSES)} ." for _ in range(6)]
    lines += [
        f"{chance.choice(NODES)} {chance.choice(PROPERTIES)} {chance.choice(NODES + LITERALS)} ."
        for _ in range(35)
    ]
    lines += [
        f"{chance.choice(NODES)} :number {chance.randint(0, 9)} ; :limit {chance.randint(0, 9)} ."
        for _ in range(5)
    ]
    lines += [f"{chance.choice(NODES)} :p [ :q {chance.choice(LITERALS)} ] ."]
    chance.shuffle(lines)
    return "\n".join(lines)


def some_path(chance, depth=0):
    if depth > 1 or chance.random() < 0.55:
        return chance.choice(PROPERTIES)
    a, b = some_path(chance, depth + 1), some_path(chance, depth + 1)
    # pySHACL takes an inverse only of one property in the right order.
    forms = [
        f"( {a} {b} )",
        f"[ sh:alternativePath ( {a} {b} ) ]",
        f"[ sh:inversePath {chance.choice(PROPERTIES)} ]",
    ]
    return chance.choice(
        forms + [f"[ sh:{name}Path {a} ]" for name in ("zeroOrMore", "oneOrMore", "zeroOrOne")]
    )


def some_shape(chance, depth=0, is_property=False):
    pick = chance.choice

    def inner():
        return f"[ {some_shape(chance, depth + 1, chance.random() < 0.3)} ]"

    forms = [
        lambda: f"sh:class {pick(CLASSES)}",
        lambda: f"sh:datatype {pick(['xsd:string', 'xsd:integer', 'xsd:date', 'rdf:langString'])}",
        lambda: f"sh:nodeKind sh:{pick(['IRI', 'Literal', 'BlankNodeOrIRI', 'IRIOrLiteral'])}",
        lambda: f"sh:{pick(['min', 'max'])}Length {pick([2, 3, 22])}",
        lambda: pick(['sh:pattern "^f" ; sh:flags "i"', 'sh:pattern "[0-9]$"']),
        lambda: 'sh:languageIn ( "en" )',
        lambda: f"sh:in ( {pick(NODES)} {pick(LITERALS[:8])} {pick(NODES)} )",
        lambda: f"sh:hasValue {pick(NODES + LITERALS[:6])}",
        lambda: f"sh:{pick(['equals', 'disjoint'])} {pick(PROPERTIES)}",
        lambda: (
            f"sh:property [ sh:path :number ; sh:{pick(['min', 'max'])}{pick(['In', 'Ex'])}clusive 4 ]"
        ),
        lambda: (
            f"sh:property [ sh:path :number ; sh:{pick(['lessThan', 'lessThanOrEquals'])} :limit ]"
        ),
        lambda: "sh:closed true ; sh:ignoredProperties ( :p :number :limit rdf:type )",
    ]
    if is_property:
        forms += [lambda: f"sh:{pick(['min', 'max'])}Count {pick([0, 1, 2])}"] * 3 + [
            lambda: "sh:uniqueLang true"
        ]
    if depth < 2:
        forms += [lambda: f"sh:{pick(['not', 'node'])} [ {some_shape(chance, depth + 1)} ]"] * 2
        forms += [lambda: f"sh:{pick(['and', 'or', 'xone'])} ( {inner()} {inner()} )"] * 2
        forms += [lambda: f"sh:property [ {some_shape(chance, depth + 1, True)} ]"] * 8
        if is_property:
            forms.append(
                lambda: (
                    f"sh:qualifiedValueShape {inner()} ; sh:qualified{pick(['Min', 'Max'])}Count 1"
                )
            )
    parts = [form() for form in chance.sample(forms, chance.randint(1, 2))]
    parts = list({part.split()[0]: part for part in parts}.values())
    return " ; ".join([f"sh:path {some_path(chance)}"] * is_property + parts)


def some_shapes(chance):
    def target():
        kinds = {"Class": CLASSES, "Node": NODES, "SubjectsOf": PROPERTIES, "ObjectsOf": PROPERTIES}
        kind = chance.choice(list(kinds))
        return f"sh:target{kind} {chance.choice(kinds[kind])}"

    return "\n".join(
        f":s{n} {target()} ; {target()} ; sh:severity sh:{chance.choice(['Info', 'Violation'])} ; {some_shape(chance, 0, chance.random() < 0.3)} ."
        for n in range(5)
    )


def results(report):
    def name(node):
        return "_" if isinstance(node, BNode) else node and node.n3()

    parts = (
        SH.focusNode,
        SH.value,
        SH.resultPath,
        SH.resultSeverity,
        SH.sourceShape,
        SH.sourceConstraintComponent,
    )
    return {
        tuple(name(report.value(each, part)) for part in parts)
        for each in report.objects(None, SH.result)
    }


@pytest.mark.parametrize("seed", range(60))
def test_generated_shapes_give_what_pyshacl_gives_on_the_whole_graph(cli, file, monkeypatch, seed):
    monkeypatch.setattr("dctm.engine.spool.BATCH_DESCRIPTIONS", 1 + seed % 4)
    chance = random.Random(seed)
    data, shapes = some_data(chance), some_shapes(chance)
    _, expected, _ = pyshacl.validate(turtle(data), shacl_graph=turtle(shapes))
    result = cli(
        "validate",
        file("a.ttl", PREFIXES + data),
        "--shapes",
        file("s.ttl", PREFIXES + shapes),
        "--to",
        "ttl",
        "-j",
        1,
    )
    assert "pySHACL" not in result.stderr
    assert results(parse(result.stdout, "turtle")) == results(expected), shapes


@needs_shared
@pytest.mark.parametrize("name", ["dltn_tsla_coll19.xml", "cornell_dspace_100.xml"])
def test_a_users_shapes_on_the_corpus(cli, name):
    path, shapes = SHARED / "corpus/oai" / name, ROOT / "examples/shapes.ttl"
    data = parse(cli("convert", path).stdout, "turtle")
    _, expected, _ = pyshacl.validate(data, shacl_graph=parse(shapes.read_bytes(), "turtle"))
    ours = parse(cli("validate", path, "--shapes", shapes, "--to", "ttl").stdout, "turtle")
    assert results(ours) == results(expected) != set()


def values(data, constraint):
    shapes = turtle(f":s sh:targetSubjectsOf :p ; sh:path :p ; {constraint} .")
    return sorted(f.value for f in dctm.validate(turtle(f":a :p {data} ."), shapes=shapes).findings)


@pytest.mark.parametrize(
    ("data", "constraint", "wrong"),
    [
        (r'"1931\n", "1931"', 'sh:pattern "^[0-9]+$"', ["1931\n"]),
        ('"Åse", "åse"', r'sh:pattern "^\\p{Lu}"', ["åse"]),
        ('"ab", "a b"', 'sh:pattern "a b" ; sh:flags "x"', ["a b"]),
        ('"1_0"^^xsd:integer, "+10"^^xsd:integer', "sh:datatype xsd:integer", ["1_0"]),
        ('"31"^^xsd:gYear, "1931"^^xsd:gYear', "sh:datatype xsd:gYear", ["31"]),
        ('"a"@zh-Hant-TW, "b"@zh-Hans', 'sh:languageIn ( "zh-Hant" )', ["b"]),
        (
            '"2001-01-01"^^xsd:date, "1999-01-01"^^xsd:date, "z"',
            'sh:minInclusive "2000-01-01"^^xsd:date',
            ["1999-01-01", "z"],
        ),
    ],
)
def test_where_pyshacl_departs_from_the_standard_dctm_follows_it(data, constraint, wrong):
    assert values(data, constraint) == wrong


def test_a_shape_may_refer_to_itself():
    shapes = ":s sh:targetSubjectsOf :p ; sh:property [ sh:path :p ; sh:node :s ], [ sh:path :q ; sh:maxCount 0 ] ."
    data = ":a :p :b . :b :p :a . :c :p :d . :d :p :c ; :q 1 ."
    findings = dctm.validate(turtle(data), shapes=turtle(shapes)).findings
    assert {f.record for f in findings} == {str(EX.c), str(EX.d)}


def test_what_is_beyond_core_goes_to_pyshacl_and_the_summary_says_so(cli, file):
    shapes = """:core sh:targetClass dctm:Record ; sh:property [ sh:path dc:date ; sh:minCount 1 ] .
        :other sh:targetClass dctm:Record ; sh:sparql [ sh:message "Too short: {?value}" ;
            sh:select "SELECT $this ?value { $this ?p ?value FILTER (isLiteral(?value) && STRLEN(?value) < 2) }" ] ."""
    arguments = (
        "validate",
        file("a.ttl", f'{PREFIXES} :a dc:title "A" .'),
        "--shapes",
        file("s.ttl", PREFIXES + shapes),
    )
    assert "Of 2 shapes, 1, being beyond SHACL Core, ran on pySHACL." in cli(*arguments).stdout
    findings = json.loads(cli(*arguments, "--to", "json").stdout)["findings"]
    assert [(f["rule"], f["message"]) for f in findings] == [
        ("core-date-minCount", "No dc:date."),
        ("other-sparql", "Too short: A"),
    ]


def test_shapes_that_target_nothing_do_not_pass(cli, file):
    data = file("a.ttl", PREFIXES + "".join(f':r{n} dc:title "A" .' for n in range(10)))
    shapes = file(
        "s.ttl",
        f"{PREFIXES} :s sh:targetClass :Book ; sh:property [ sh:path dc:date ; sh:minCount 1 ] .",
    )
    result = cli("validate", data, "--shapes", shapes)
    assert (result.exit_code, result.stdout[:17]) == (1, "0 records checked")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("sh:minCount 1 1", "not valid Turtle"),
        ('sh:minCount "one"', "must be a whole number"),
        ("sh:mincount 1", "not a term of SHACL"),
        ('sh:pattern "(a"', "is not valid"),
        ("sh:nodeKind sh:Text", "is none of"),
        ('sh:in "a"', "must be a list"),
    ],
)
def test_broken_shapes_get_their_line(cli, file, text, cause):
    shapes = file("s.ttl", f"{PREFIXES}:s sh:targetNode :a ; sh:path :p ;\n{text} .\n")
    result = cli("validate", file("a.ttl", f'{PREFIXES} :a dc:title "A" .'), "--shapes", shapes)
    assert result.exit_code == 2
    assert f"s.ttl, line {PREFIXES.count(chr(10)) + 2}: " in result.stderr
    assert cause in result.stderr


def test_a_query_in_the_shapes_fetches_nothing(tmp_path):
    shapes = turtle(
        f':s sh:targetNode :a ; sh:sparql [ sh:select "SELECT $this FROM <{tmp_path.as_uri()}/x> {{}}" ] .'
    )
    with pytest.raises(dctm.DctmError, match="fetches nothing"):
        dctm.validate(turtle(':a dc:title "A" .'), shapes=shapes)
