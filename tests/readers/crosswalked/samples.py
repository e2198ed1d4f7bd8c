"""Samples and helpers that several tests of the crosswalked readers share."""

import pymarc

from tests.samples import ROOT

SECTORS = ROOT / "examples/sectors"


def marc(*fields, leader="00000nam a2200000   4500"):
    """As pymarc writes it. A field is `245 10 $aTitle`, or `001 17`."""
    record = pymarc.Record(leader=leader, force_utf8=True)
    record.leader = pymarc.Leader(leader)
    for text in fields:
        parts = [pymarc.Subfield(part[0], part[1:]) for part in text.split("$")[1:]]
        record.add_field(
            pymarc.Field(text[:3], tuple(text[4:6]), parts)
            if parts
            else pymarc.Field(text[:3], data=text[4:])
        )
    return record


BOOK = ("001 17", "003 XX-Orb", "100 1  $aQuill, Märta,$d1901-1975,$eillustrator.$0(DE-588)1234-5", "245 10 $aFog :$ba year /$cM. Quill.",
        "264  1 $aOrbeck :$bGull Press,$c1931.", "650  0 $aHarbors$zDenmark.", "710 2  $aSalt and Rope.$4spn", "999    $alocal")  # fmt: skip


def messages(findings, rule):
    return " ".join(str(each) for each in findings if each.rule == rule)
