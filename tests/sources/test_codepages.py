import pytest

from dctm.sources.files import CHUNK_BYTES
from tests.samples import rdfxml, titles

TEXTS = {
    "cp1250": "Příliš tichá řeka, přístavní věž a těžká příď; večer přišel štědrý řidič, čtyři děti běžely přes nábřeží, kůň řehtal",
    "iso8859-2": "Mgła nad przystanią, łodzie płyną wzdłuż brzegu; latarnia świeci, żagle śpią, a księżyc wciąż błądzi gdzieś",
    "cp1251": "Туман над гаванью, старые карты и письма смотрителя маяка о северном ветре",
    "koi8-r": "Туман над гаванью, старые карты и письма смотрителя маяка о северном ветре",
    "cp1253": "Ομίχλη στο λιμάνι, παλιοί χάρτες και τα γράμματα του φαροφύλακα για τον άνεμο",
    "mac_roman": "Été à Orbeck, la jetée, les marées, une tempête, le pêcheur, la rivière, côte brûlée, façade dorée, écluse",
    "shift_jis": "港の霧 灯台の記録 古い地図 潮の満ち引き 漁師の手紙 北の風 船の歴史 海辺の町 朝の市場",
}  # fmt: skip
WESTERN = [
    "Tåge",
    "Æblet på øen: færgen, søen, måger, kyst–ø, blåbær, Åse Søndergård, fjærn, møl, sø",
    "L’été à Orbeck, « où » père, mère, frère, rivière, lumière, très, près, après, déjà, œuvre",
    "Þórður í Ísafirði, Müller’s “Straße”, São João, Núñez, 5 m² © 1931, Zoë, Šárka, Çelik, Niccolò",
]


def table(text, encoding):
    return f'title\n"{text}"\n'.encode(encoding)


@pytest.mark.parametrize("page", TEXTS)
def test_many_words_show_their_code_page(read, page):
    graph, (finding,) = read(table(TEXTS[page], page), "a.csv")
    assert (titles(graph), finding.rule) == ([TEXTS[page]], "repaired-encoding")
    assert f"read as {page} " in finding.message
    assert "--encoding" in finding.message


@pytest.mark.parametrize("page", TEXTS)
def test_a_few_words_give_only_a_candidate_which_the_flag_takes(read, page):
    text = " ".join(TEXTS[page].split()[:4])
    _, (finding,) = read(table(text, page), "a.csv")
    assert "read as Windows-1252" in finding.message
    sample = finding.message.partition("--encoding")[2].partition(f'{page} ("')[2].partition('"')[0]
    assert sample in text.replace(",", "").split()
    graph, findings = read(table(text, page), "a.csv", encoding=page)
    assert (titles(graph), findings) == ([text], [])


@pytest.mark.parametrize("text", WESTERN)
def test_windows_1252_stays_and_is_printed_by_every_command(cli, file, read, text):
    graph, (finding,) = read(table(text, "cp1252"), "a.csv")
    assert (titles(graph), "looks wrong" in finding.message) == ([text], False)
    assert "--encoding" in cli("convert", "a.csv").stderr


def test_the_first_such_bytes_may_come_late(read):
    padding = "x" * (CHUNK_BYTES - len('title\n\n"') - 1)  # a character is cut in two
    content = f'title\n{padding}\n"{TEXTS["shift_jis"]}"\n'.encode("shift_jis")
    assert titles(read(content, "a.csv")[0]) == [padding, TEXTS["shift_jis"]]


def test_a_declaration_of_latin_1_is_doubted_only_on_evidence(read):
    def declared(text, page):
        body = rdfxml(f'<rdf:Description rdf:about="a:a" dc:title="{text}"/>')
        graph, findings = read(f'<?xml version="1.0" encoding="ISO-8859-1"?>{body}'.encode(page))
        return titles(graph) == [text], len(findings)

    assert declared(TEXTS["cp1251"], "cp1251") == (True, 1)
    assert [declared(text, "cp1252") for text in WESTERN] == [(True, 0)] * len(WESTERN)


def test_rows_from_files_in_two_encodings_are_each_read_rightly(read):
    content = "title\nSøen\n".encode() + "Tåge på øen\n".encode("cp1252")
    assert titles(read(content, "a.csv")[0]) == ["Søen", "Tåge på øen"]


def test_a_byte_that_windows_lacks_costs_no_other(read):
    assert titles(read(b"title\n\xe9\x81\n", "a.csv", encoding="cp1252")[0]) == ["é\x81"]


def test_no_word_is_quoted_from_a_file_that_may_have_private_values(read):
    text = "title,dc.description.provenance\nFog,Submitted by Dvořáček\n"
    messages = [each.message for each in read(text.encode("cp1250"), "a.csv")[1]]
    assert ("cp1250" in messages[0], "Dvo" in str(messages)) == (True, False)
