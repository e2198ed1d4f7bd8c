import pytest
import rdflib

from dctm.web.indexing import source_of


@pytest.mark.parametrize(
    ("subject", "identifier", "source"),
    [("<oai:a.example:1>", '"https://b.example/1"', "a.example"), ("<urn:uuid:1>", '"https://b.example/1"', "b.example"), ("<urn:uuid:1>", '"urn:isbn:1"', "")],
)  # fmt: skip
def test_the_source_of_a_record_that_names_none(subject, identifier, source):
    assert source_of(subject, {f"<{rdflib.DC.identifier}>": [identifier]}) == source
