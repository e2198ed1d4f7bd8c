"""Samples and helpers that several tests of the XML readers share."""

from tests.samples import NAMESPACES

T, C, R = (f"<dc:{name}>{{}}</dc:{name}>".format for name in ("title", "creator", "rights"))


def records(graph):
    return sorted(sorted(map(str, graph.objects(subject))) for subject in set(graph.subjects()))


def book(metadata, identifier="17"):
    return f"""<package xmlns="http://www.idpf.org/2007/opf" unique-identifier="u" {NAMESPACES}>
        <metadata><dc:identifier id="u">{identifier}</dc:identifier>{metadata}</metadata></package>"""
