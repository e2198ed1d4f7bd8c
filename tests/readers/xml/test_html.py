import dctm
from tests.samples import has


def test_a_web_page_in_every_spelling(read):
    page = """<!DOCTYPE html><HTML><head><meta charset="iso-8859-2">
        <link rel="schema.T" href="http://purl.org/dc/terms/"><base href="http://example.org/">
        <META NAME="DC.Title" LANG="cs" CONTENT="Mlha &amp; déšť"><meta name=dc:creator content=Marta>
        <meta name="DC.Date.Created" scheme="W3C-DTF" content="1931"><meta name="T.abstract" content="Short">
        <meta property="dcterms:subject" scheme="DCTERMS.LCSH" content="Fog"><meta name="keywords" content="no">
        <link rel="DCTERMS.isPartOf stylesheet" href="set"><meta name="DC.Type" content="">
        </head><body><div><p><meta property="dc:title" content="Another thing">"""
    graph, findings = read(page.encode("iso-8859-2"))
    pattern = """?r dc:title "Mlha & déšť"@cs ; dc:creator "Marta" ; dcterms:created "1931"^^dcterms:W3CDTF ;
        dcterms:abstract "Short" ; dcterms:subject [ dcam:memberOf dcterms:LCSH ] ; dcterms:isPartOf :set"""
    assert has(graph, pattern)
    assert (len(graph), [each.value for each in findings]) == (8, ["no", "Another thing"])


def page(*metas):
    return f"<!DOCTYPE html><html><head>{''.join(metas)}</head></html>"


def test_a_qualifier_says_what_kind_of_agent_a_name_is(cli, file):
    metas = (
        '<meta name="DC.Title" content="Fog">',
        '<meta name="DC.Creator.CorporateName" content="Blue Lantern">',
        '<meta name="DC.Contributor" content="(TYPE=PersonalName) Harbour Board">',
    )
    graph = dctm.normalise(dctm.read(file("a.html", page(*metas))))
    assert has(graph, '?r dcterms:creator [ a foaf:Organization ; foaf:name "Blue Lantern" ]')
    assert has(graph, "?r dcterms:contributor [ a foaf:Person ]")


def test_qualifiers_may_stand_before_the_content(read):
    graph, _ = read(page('<meta name="DC.Subject" content="(SCHEME=LCSH)(LANG=en) Fog">'))
    assert has(graph, '?r dc:subject [ dcam:memberOf dcterms:LCSH ; rdf:value "Fog"@en ]')


def test_a_scheme_that_is_unknown_is_counted(read):
    graph, findings = read(page('<meta name="DC.Date" scheme="Hijri" content="1385">'))
    assert has(graph, '?r dc:date "1385"')
    assert [(each.field, each.value) for each in findings] == [("dc.Date/@scheme", "Hijri")]
