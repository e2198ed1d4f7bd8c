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
    assert (len(graph), findings) == (8, [])
