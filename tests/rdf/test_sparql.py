import pytest

from dctm.rdf import sparql


@pytest.mark.parametrize(
    ("query", "form"),
    [("PREFIX o: <http://example.org/o#> ASK { ?s o:p ?o }", "ASK"), ("# INSERT later\nselect * {}", "SELECT"),
     ("PREFIX add: <urn:x> PREFIX select-a: <urn:y> CONSTRUCT{}{}", "CONSTRUCT"), ("BASE <urn:select> insert data {}", "INSERT")],
)  # fmt: skip
def test_the_form_of_a_query(query, form):
    assert sparql.form(query) == form
