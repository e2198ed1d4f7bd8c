import json

from tests.samples import cxtm


def test_ltm_keeps_awkward_text(cli, file):
    texts = ['a "b" \\u0041', "[[x]]", "ends]", "\x07", ""]
    occurrences = [{"type": "ii:#t", "value": text} for text in texts]
    topic = {
        "item_identifiers": ["#a"],
        "names": [{"value": text} for text in texts],
        "occurrences": occurrences,
    }
    path = file("a.jtm", json.dumps({"version": "1.1", "item_type": "topic"} | topic))
    cli("convert", path, "-o", "a.ltm")
    assert cxtm("a.ltm") == cxtm(path)
