from dctm.jobs.input_maps import InputMaps
from dctm.rdf.records import split_lines
from dctm.topicmaps.rdf_account import unread_statements
from tests.samples import turtle
from tests.topicmaps.maps import CTM


def test_statements_that_a_map_has_no_place_for_are_counted():
    graph = turtle("""[] a tm:TopicMap ; dc:title "Harbour" .
        :a tm:name [ tm:value "Tåge"@da ; dc:source "Ledger" ] .
        [] tm:associationType :near ; :place :a ; a :Guess .""")
    findings = []
    statements = split_lines(graph.serialize(format="nt"))
    InputMaps([]).add_rdf_form(statements, "a:", "a.ttl", findings.append)
    expected = {"Harbour", "da", "Ledger", "http://example.org/Guess"}
    assert {each.value for each in findings} == expected


def test_a_map_that_dctm_wrote_has_none(cli, file):
    result = cli("convert", file("a.ctm", CTM), "--model", "topicmap", "--to", "nt")
    statements = split_lines(result.stdout)
    assert (len(statements) > 30, list(unread_statements(statements))) == (True, [])
