import pytest

from tests.readers.xml.samples import T, book
from tests.samples import NAMESPACES, has, titles, zipped

PACKAGES = {
    "2": '<dc:creator opf:role="ill">Marta</dc:creator><dc:date opf:event="modification">2020</dc:date>',
    "3": '<dc:creator id="c">Marta</dc:creator><meta refines="#c" property="role">ill</meta><meta property="dcterms:modified">2020</meta>',
}


@pytest.mark.parametrize("version", PACKAGES)
def test_an_epub_gives_its_package_with_roles(read, version):
    namespaces = f'xmlns="http://www.idpf.org/2007/opf" xmlns:opf="http://www.idpf.org/2007/opf" {NAMESPACES}'
    package = f"<package {namespaces}><metadata>{T('Fog')}{PACKAGES[version]}</metadata><manifest/></package>"
    epub = {
        "mimetype": "application/epub+zip",
        "META-INF/container.xml": "<container/>",
        "book/a.opf": package,
        "book/1.xhtml": "<html/>",
    }
    for content in (package, zipped(epub)):
        graph, findings = read(content)
        assert has(
            graph,
            '?r dc:title "Fog" ; dc:creator "Marta" ; <http://id.loc.gov/vocabulary/relators/ill> "Marta" ; dcterms:modified "2020"',
        )
        assert (len(graph), findings) == (4, [])


def test_only_the_main_title_is_the_title(read):
    kinds = {"collection": "Sea tales", "main": "Fog", "subtitle": "A tale", "edition": "Second"}
    metadata = "".join(
        f'<dc:title id="{kind}">{text}</dc:title><meta refines="#{kind}" property="title-type">{kind}</meta>'
        for kind, text in kinds.items()
    )
    graph, findings = read(book(metadata))
    pattern = '?r dcterms:alternative "A tale" ; dc:relation "Sea tales" ; dc:description "Second"'
    assert has(graph, pattern)
    assert (titles(graph), findings) == (["Fog"], [])


def test_a_refinement_that_is_not_obeyed_is_counted(read):
    metadata = '<dc:title id="t">Fog</dc:title><meta refines="#t" property="title-type">odd</meta>'
    _, findings = read(book(metadata))
    assert [(each.field, each.value) for each in findings] == [("title/@title-type", "odd")]


def test_a_link_gives_the_licence(read):
    graph, findings = read(book(T("Fog") + '<link rel="cc:license" href="http://example.org/by"/>'))
    assert has(graph, "?r dcterms:license :by") and not findings
