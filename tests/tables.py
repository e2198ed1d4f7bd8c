"""Invented tables for the tests: CSV text, and workbooks."""

import csv
import io
import zipfile

import openpyxl


def table(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def book_of(*sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def workbook(*sheets):
    return saved(book_of(*sheets))


def edited(content, old, new, part="xl/worksheets/sheet1.xml"):
    """A workbook with some of its XML replaced, for what openpyxl does not write."""
    before = zipfile.ZipFile(io.BytesIO(content))
    parts = {name: before.read(name) for name in before.namelist()}
    assert old.encode() in parts[part]
    parts[part] = parts[part].replace(old.encode(), new.encode())
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as after:
        for name, data in parts.items():
            after.writestr(name, data)
    return buffer.getvalue()


def records(graph):
    """Each record as its values by the local name of the property, in the order of the titles."""
    found = {}
    for subject, predicate, value in graph:
        name = predicate.rpartition("/")[2]
        found.setdefault(subject, {}).setdefault(name, []).append(str(value))
    joined = [
        {name: " + ".join(sorted(all)) for name, all in each.items()} for each in found.values()
    ]
    return sorted(joined, key=lambda each: (each.get("title", ""), sorted(each.items())))


def rules(findings):
    return [(each.rule, each.line) for each in findings]
