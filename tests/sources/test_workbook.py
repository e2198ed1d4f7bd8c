import datetime
import io

import openpyxl

from tests.samples import titles


def test_cells_are_read_as_the_spreadsheet_shows_them(read):
    book = openpyxl.Workbook()
    cells = [
        (datetime.datetime(1931, 3, 1), "mmm-yy"),
        (datetime.datetime(1931, 3, 1, 9, 30), "d/m/yy h:mm"),
        (42, "00000"),
        (9780306406157.0, "General"),
        (0.1 + 0.2, "0.0"),
    ]
    book.active.append(["Title"])
    for row, (value, number_format) in enumerate(cells, 2):
        book.active.cell(row, 1, value).number_format = number_format
    book.save(buffer := io.BytesIO())
    assert titles(read(buffer.getvalue())[0]) == [
        "0.3",
        "00042",
        "1931-03",
        "1931-03-01T09:30:00",
        "9780306406157",
    ]
