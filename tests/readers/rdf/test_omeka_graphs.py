import pytest

from tests.samples import titles, turtle

ITEMS = """@prefix o: <http://omeka.org/s/vocabs/o#> .
:a o:is_public true ; dc:title "Fog" ; dc:relation :secret .
:secret dc:title "secret item" ; dc:creator [ foaf:name "secret name" ] ; o:is_public false .
:scan o:is_public true ; o:item :secret ; dc:title "secret scan" .
"""


@pytest.mark.parametrize("syntax", ["turtle", "nt", "xml", "pretty-xml"])
def test_a_private_resource_is_left_out_with_its_media_and_the_links_to_it(read, syntax):
    text = turtle(ITEMS).serialize(format=syntax)
    graph, findings = read(text)
    assert (titles(graph), "secret" in f"{list(graph)} {findings}") == (["Fog"], False)
    assert [(each.rule, each.count) for each in findings] == [("private-value", 8)]
    assert len(read(text, include_private=True)[0]) == 10
