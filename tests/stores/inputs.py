"""Invented records to load."""

RECORD = ':a dc:title "Fog" ; dc:subject [ rdf:value "Sea" ] .'


TITLE = "<http://purl.org/dc/elements/1.1/title>"


def records(file, numbers, name="records.nt"):
    lines = [f'<http://example.org/{n}> {TITLE} "Tåge \\"{n}\\"\\n" .\n' for n in numbers]
    return file(name, "".join(lines))
