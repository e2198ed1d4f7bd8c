import pytest

from tests.readers.xml.samples import T
from tests.samples import NAMESPACES, has, zipped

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
