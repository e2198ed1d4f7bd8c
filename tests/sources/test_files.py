"""A damaged archive or harvest costs only itself."""

import gzip
import io
import json
import zipfile

import pytest

import dctm
from dctm.sources.harvested import HarvestState

EPUB = {"mimetype": "application/epub+zip", "META-INF/container.xml": "<container/>"}
PACKAGE = """<package xmlns="http://www.idpf.org/2007/opf"><metadata
    xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>Nets</dc:title></metadata></package>"""


def zipped(*members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members:
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def patched(content, signature, offset, new):
    start = content.rindex(signature) + offset
    return content[:start] + new + content[start + len(new) :]


@pytest.fixture
def beside_a_good_file(file, tmp_path):
    """The titles in a folder with one more file, and the findings on what could not be read."""

    def read(name, content):
        file("in/good.csv", "title\nFog\n")
        file(f"in/{name}", content)
        graph = dctm.read(tmp_path / "in", findings=(findings := []))
        titles = sorted(str(o) for _, p, o in graph if p.endswith("title"))
        return titles, [str(each) for each in findings if each.rule == "unreadable"]

    return read


@pytest.mark.parametrize("others", [{}, EPUB], ids=["zip", "epub"])
@pytest.mark.parametrize(
    ("signature", "offset", "new", "cause"),
    [
        (b"PK\1\2", 6, b"\x63", "zip file version 9.9"),
        (b"PK\1\2", 8, b"\1", "it needs a password"),
        (b"PK\1\2", 8, b"\x40", "strong encryption"),
        (b"PK\1\2", 10, b"\x62", "compression method"),
        (b"PK\1\2", 10, b"\x0c", "damaged"),  # it is not bzip2
        (b"PK\1\2", 16, b"\0\0", "Bad CRC"),
        (b"PK\1\2", 46, b"\xff\xff", "damaged"),  # its name is not the UTF-8 that it claims to be
        (b"PK\3\4", 30, b"\xff\xff", "damaged"),
        (b"PK\5\6", 16, b"\xff\xff\xff\x7f", "damaged"),
        (b"PK\5\6", 0, b"none", "damaged"),
    ],
)
def test_a_damaged_zip(beside_a_good_file, others, signature, offset, new, cause):
    content = patched(zipped(*others.items(), ("å.opf", PACKAGE)), signature, offset, new)
    titles, (loss,) = beside_a_good_file("bad.zip", content)
    assert (titles, loss.startswith("bad.zip"), cause in loss) == (["Fog"], True, True)


@pytest.mark.parametrize(("offset", "new"), [(2, b"\x09"), (3, b"\xff"), (10, b"\xff")])
def test_a_damaged_gzip(beside_a_good_file, offset, new):
    content = patched(gzip.compress(PACKAGE.encode(), mtime=0), b"\x1f\x8b", offset, new)
    titles, (loss,) = beside_a_good_file("bad.opf.gz", content)
    assert (titles, loss.startswith("bad.opf.gz: the archive is cut off")) == (["Fog"], True)


@pytest.mark.filterwarnings("ignore:Duplicate name")
def test_no_file_in_an_archive_is_lost_for_its_name(beside_a_good_file):
    names = ["a.opf", "a.opf", "../b.opf", "./c.opf", "/d.opf", "e\\f.opf", "", "__MACOSX/._a.opf"]
    content = zipped(*((name, PACKAGE.replace("Nets", str(n))) for n, name in enumerate(names)))
    assert beside_a_good_file("odd.zip", content) == ([*"0123456", "Fog"], [])


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"url"', '"address"', "it lacks the key 'url', and it has the unknown key 'address'"),
        ('"pages": 1,', "", "it lacks the key 'pages'"),
        ('"format": 1,', "", "it lacks the key 'format'"),
        ('"tool": "dctm",', "", "it lacks the key 'tool'"),
        ('"pages": 1', '"pages": "1"', "'pages' cannot be \"1\""),
        ('"pages": 1', '"pages": 99999999999', "'pages' is 99999999999, but 1 are there"),
        ("}", "", "it is not JSON"),
    ],
)
def test_a_damaged_harvest(beside_a_good_file, file, old, new, cause):
    file("in/h/pages/000001.xml", PACKAGE)
    state = HarvestState("http://127.0.0.1/oai", "oai_dc", None, 1, True).dump().decode()
    assert json.loads(state)["pages"] == 1
    titles, (loss,) = beside_a_good_file("h/harvest.json", state.replace(old, new))
    assert (titles, loss.startswith(f"h/harvest.json: {cause}")) == (["Fog"], True)
