import re
import shutil
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import pytest

import dctm
from tests.readers.crosswalked.samples import SECTORS, counted
from tests.samples import canonical, has, rows, titles


def as_sqlite(folder, path):
    db = sqlite3.connect(path)
    for table in Path(folder).glob("*.csv"):
        content = [
            [int(c) if c.isdigit() else c or None for c in row.values()] for row in rows(table)
        ]
        db.execute(f"CREATE TABLE {table.stem} ({', '.join(rows(table)[0])})")
        db.executemany(
            f"INSERT INTO {table.stem} VALUES ({','.join('?' * len(content[0]))})", content
        )
    db.commit()
    db.close()
    return path


def as_zip(folder, path):
    with zipfile.ZipFile(path, "w") as archive:
        for table in Path(folder).iterdir():
            text = table.read_text().replace(",", ";").replace("Sandvig; ", "Sandvig, ")
            header, _, rest = text.partition("\n")
            archive.writestr(
                table.name.upper(), f"An export\n\n{header.title()}\n{rest}".encode("cp1252")
            )
    return path


@pytest.mark.parametrize("save", [as_sqlite, as_zip])
def test_tables_give_the_same_however_they_are_saved(tmp_path, save):
    saved = dctm.read(save(SECTORS / "archive", tmp_path / "saved"), source="a", findings=[])
    assert canonical(saved) == canonical(dctm.read(SECTORS / "archive", source="a"))


def test_arkibas_has_its_originator_as_a_creator_refinement(file):
    file(
        "a/archive_records.csv",
        "id,number,kind,title,description,date,place,extent,rights,parent_id,originator_id,archive,url,shelf\n1,A1,Arkivfond,,,,,,,,5,Orb,,x\n2,B1,Billede,Kajen,,1931,,,,1,,Orb,,y\n",
    )
    file(
        "a/originators.csv",
        "id,name,other_names,start_year,end_year\n5,Orbæk Mejeri,Andelsmejeriet;Mejeriet,1887,\n6,Unused,,,\n",
    )
    findings = []
    graph = dctm.read(
        file("a/record_keywords.csv", "record_id,keyword\n2,havne\n").parent, findings=findings
    )
    assert has(graph, """?f dkdcplus:preferredName "Orbæk Mejeri" ; dkdcplus:alternativeName "Mejeriet" ; dkdcplus:actPeriod "start=1887;"^^dcterms:Period ;
        dc:title "[Arkivfond: Orbæk Mejeri]" ; dc:type dcmitype:Collection ; dcterms:hasPart [ dc:subject "havne" ; dc:type dcmitype:StillImage ]""")  # fmt: skip
    assert counted(findings) == {
        "archive_records.shelf": 2,
        "rows of originators that belong to no record": 2,
    }


def test_a_missing_table_a_missing_column_and_a_dangling_key_are_named(cli):
    shutil.copytree(SECTORS / "archive", "a")
    Path("a/store_units.csv").unlink()
    Path("a/unit_agents.csv").write_text("unit_id,agent_id\n100,1\n101,77\n")
    Path("a/agent_names.csv").write_text("agent_id,navn\n1,Udvalget\n")
    result = cli("convert", "a")
    assert result.exit_code == 1
    assert "the table store_units, which the crosswalk daisy needs, is missing" in result.stderr
    assert (
        'unit_agents.csv, line 3: unit_agents.agent_id refers to no row of agents ("77")'
        in result.stderr
    )
    assert "the table agent_names has no column 'name'" in result.stderr
    assert "Havneprotokoller" in result.stdout


WORKS = (
    'format = "tables"\n[records.works]\nid = "no"\n[fields]\nname = "dc:title"\nyear = "dc:date"'
)


@pytest.mark.parametrize(
    ("table", "options", "found", "is_weak"),
    [
        ("no,name,year,\n1,Fog,1931,x\n", {}, ["Fog"], False),
        ("Our works,as of,May,1990\nno,name,year\n1,Fog,1931\n", {}, ["Fog"], False),
        ("1,Fog,1931\n2,Mist,1932\n", {}, [], True),
        ("a,b,c\nx,name,y\n1,Fog,1931\n", {}, ["Fog"], True),
        ("a,b,c\nx,name,y\n1,Fog,1931\n", {"header_row": 2}, ["Fog"], False),
    ],
)
def test_a_header_names_the_crosswalks_columns(cli, file, table, options, found, is_weak):
    flags = [f"--header-row={number}" for number in options.values()]
    result = cli("convert", file("works.csv", table), "--crosswalk", file("w.toml", WORKS), *flags)
    assert re.findall('dc:title "(.*)"', result.stdout) == found
    assert ("was taken for the header" in result.stderr) == is_weak
    assert (result.exit_code == 0) == bool(found)


@pytest.mark.parametrize(("encoding", "title"), [(None, "Pøíliš"), ("cp1250", "Příliš")])
def test_sqlite_says_what_it_assumed_and_what_it_passed_over(tmp_path, file, encoding, title):
    with closing(sqlite3.connect(tmp_path / "a.db")) as db, db:
        db.executescript("CREATE TABLE works (no, name, year); CREATE TABLE loans (who, till)")
        db.execute("INSERT INTO works VALUES (1, ?, 1931)", ["Příliš".encode("cp1250")])
        db.execute("INSERT INTO loans VALUES ('Varga', 'May')")
    findings = []
    graph = dctm.read(
        tmp_path / "a.db", crosswalk=file("w.toml", WORKS), encoding=encoding, findings=findings
    )
    assert (titles(graph), counted(findings)) == ([title], {"the table loans": 2})
    assert any(each.rule == "repaired-encoding" for each in findings) == (not encoding)
