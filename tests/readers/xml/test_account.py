"""Every reader of Dublin Core in XML or HTML accounts for a marker in each place of its input."""

import pytest

from tests.readers.markers import Markers, check_account
from tests.samples import NAMESPACES, oai

SEEDS = range(12)
OTHER = f'{NAMESPACES} xmlns:x="http://example.org/x/"'


def attributes(m):
    names = m.dice.sample(["role", "x:kind", "type", "scheme", "id2"], m.dice.randint(0, 2))
    return "".join(f' {name}="{m()}"' for name in names)


def anything(m, depth=2):
    """Return text and elements, of Dublin Core, of another vocabulary, or of none."""

    def element():
        name = m.dice.choice(
            ["dc:creator", "dc:date", "dcterms:abstract", "x:shelf", "note", "p", "name"]
        )
        inside = anything(m, depth - 1) if depth and m.dice.random() < 0.5 else m()
        return f"<{name}{attributes(m)}>{inside}</{name}>"

    return m.some([element, element, element, lambda: f" {m()} "])


def dublin_core(m):
    return f"<dc:title{attributes(m)}>{m()}</dc:title>{anything(m)}"


def stray(m):
    return m.some([lambda: f"<note{attributes(m)}>{m()}</note>", lambda: f" {m()} "], 2)


def wrapped(m):
    records = (f"<item{attributes(m)}>{dublin_core(m)}</item>{stray(m)}" for _ in range(3))
    return f"<all {OTHER}{attributes(m)}>{stray(m)}{''.join(records)}</all>"


def dspace(m, name="dcvalue"):
    def field():
        element = m.dice.choice(['"title"', '"date" qualifier="issued"', '"shelf"', '""'])
        return f"<{name} element={element}{attributes(m)}>{m()}{anything(m, 0)}</{name}>"

    return f'<{name} element="title">{m()}</{name}>{m.some([field, lambda: stray(m)])}'


def archive(m):
    return f"<dublin_core {OTHER}{attributes(m)}>{dspace(m)}</dublin_core>"


def dim(m):
    return f'<dim xmlns="http://www.dspace.org/xmlns/dspace/dim" {OTHER}>{dspace(m, "field")}</dim>'


def xoai(m):
    def element(*names):
        name = m.dice.choice(["value", "authority"])
        inside = element(*names[1:]) if names[1:] else f'<field name="{name}">{m()}</field>'
        return f'<element name="{names[0]}"{attributes(m)}>{inside}{stray(m)}</element>'

    title = f'<element name="dc"><element name="title"><element name="none"><field name="value">{m()}</field></element></element></element>'
    more = element("dc", "date", "none") + element("local", "shelf", "en") + element("bundles", "a")
    return f'<metadata xmlns="http://www.lyncode.com/xoai" {OTHER}>{title}{more}</metadata>'


def dkabm(m):
    clone = f'<k:dcCreatorClone function="aut"{attributes(m)}>{m()}</k:dcCreatorClone>'
    fields = f"{dublin_core(m)}<k:creatorContainer>{clone}{stray(m)}</k:creatorContainer>"
    namespace = 'xmlns:k="http://biblstandard.dk/abm/namespace/dkabm/"'
    return f"<all {OTHER} {namespace}>{stray(m)}<k:record{attributes(m)}>{fields}</k:record></all>"


def harvest(m):
    def record(number):
        metadata = m.dice.choice([dim, xoai, lambda m: f"<dc {OTHER}>{dublin_core(m)}</dc>"])(m)
        header = f"<header><identifier>oai:x:{number}</identifier>{stray(m)}</header>"
        about = f"<about>{anything(m)}</about>"
        return f"<record {OTHER}>{header}<metadata>{metadata}</metadata>{about}{stray(m)}</record>"

    return oai(*map(record, range(3)), f"<more {OTHER}>{stray(m)}</more>")


def package(m):
    def meta():
        refines = m.dice.choice(["", 'refines="#t"', 'refines="#c"', 'refines="#nothing"'])
        name = m.dice.choice(["role", "file-as", "title-type", "dcterms:modified", "shelf"])
        return f'<meta {refines} property="{name}"{attributes(m)}>{m()}</meta>'

    metadata = f'<dc:title id="t">{m()}</dc:title><dc:creator id="c">{m()}</dc:creator>'
    metadata += m.some([meta, lambda: f'<meta name="shelf" content="{m()}"/>']) + anything(m)
    return f'<package xmlns="http://www.idpf.org/2007/opf" {OTHER}><metadata>{metadata}</metadata>{stray(m)}</package>'


def page(m):
    def meta():
        name = m.dice.choice(["DC.Creator", "DC.Shelf", "DC.Date.Odd", "keywords", "og:title"])
        more = f' title="{m()}" scheme="{m()}"' if name in ("DC.Creator", "DC.Date.Odd") else ""
        return f'<meta name="{name}" content="{m()}"{more}>'

    def link():
        return f'<link rel="{m.dice.choice(["DC.Relation", "license"])}" href="http://example.org/{m()}">'

    return (
        f'<html><head><meta name="DC.Title" content="{m()}">{m.some([meta, link], 8)}</head></html>'
    )


@pytest.mark.parametrize("write", [wrapped, archive, dim, xoai, dkabm, harvest, package, page])
def test_each_marker_is_read_or_counted(file, write):
    for seed in SEEDS:
        markers = Markers(seed)
        check_account(file("input", write(markers)), markers)
