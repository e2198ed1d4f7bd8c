from dctm.rdf.records import Fragment
from dctm.sources.account import Account, Leftover


def cells(row, used):
    return (Leftover(name, text) for name, text in row.items() if name not in used)


def test_what_a_reader_does_not_use_is_counted():
    account = Account(include_private=False)
    for _ in account.watch([{"title": "Fog", "shelf": "B2"}, {"shelf": "B3", "note": " "}], cells):
        account.used.add("title")
    (finding,) = account.findings("a.csv")
    assert (finding.field, finding.count, finding.value) == ("shelf", 2, "B2")
    assert account.is_kept


def test_many_names_give_few_findings_and_a_true_total():
    account = Account(include_private=False)
    for number in range(2000):
        account.count(Leftover(f"field {number}", "x"))
    findings = list(account.findings(None))
    assert (len(findings), sum(each.count for each in findings)) == (501, 2000)


def test_a_reader_cannot_forget_the_account(read, monkeypatch):
    fragment = Fragment("<a:a>", [("<a:a>", "<a:b>", '"Fog"', "")])
    monkeypatch.setattr("dctm.jobs.read.READERS", {"csv": lambda document: [(fragment, None)]})
    graph, (finding,) = read("Fog", syntax="csv")
    assert (len(graph), finding.rule) == (1, "unreadable")
    assert "kept no account" in finding.message
