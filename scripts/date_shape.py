"""Writes shapes/date-value.ttl from the grammar in dctm/values/edtf.py. `make generate` runs it."""

from dctm.core.datafiles import data_path
from dctm.rdf.terms import literal
from dctm.values import edtf

PATH = data_path("shapes/date-value.ttl")

_TURTLE = """# `make generate` writes this from the patterns in dctm/values/edtf.py. Edit those.
@prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix shape: <https://w3id.org/dctm/shape/> .

# W3CDTF and EDTF: one date, an interval, or a set.
shape:standard-date sh:pattern {form} ;
    sh:not [ sh:pattern {faults} ] ;
    sh:node shape:dates-in-order .

shape:w3cdtf-period sh:pattern {period} ;
    sh:not [ sh:pattern {impossible} ] ;
    sh:node shape:dates-in-order .

shape:dates-in-order sh:or (
    [ sh:not [ sh:pattern "[/;]|[.][.]" ] ]
    [ sh:not {backwards} ]
) .

# What a program writes where there is no date.
shape:no-date sh:pattern {no_date} .
"""


def turtle() -> str:
    """Return the file's content."""
    part = f"(name|scheme) *=[^;]*|(start|end) *= *({edtf.W3CDTF}) *"
    return _TURTLE.format(
        form=literal(edtf.FORM),
        faults=literal(edtf.FAULTS),
        period=literal(f"^( *({part})(;|$))+ *$"),
        impossible=literal(
            f"(^|;) *(start|end) *= *({edtf.IMPOSSIBLE_YEAR}|[0-9-]*({edtf.NO_DAY}))"
        ),
        backwards=",\n        ".join(f"[ sh:pattern {literal(each)} ]" for each in edtf.BACKWARDS),
        no_date=literal(edtf.NO_DATE),
    )


if __name__ == "__main__":
    PATH.write_text(turtle(), encoding="utf-8")
