import csv

import pytest

from tests.samples import titles


def test_a_very_long_cell_leaves_the_process_wide_limit_alone(read):
    limit = csv.field_size_limit()
    assert titles(read(f"title,date\n{'x' * 10**6},1900\n")[0]) == ["x" * 10**6]
    assert csv.field_size_limit() == limit


@pytest.mark.parametrize(
    ("bad", "cause"), [('"Open,1901', "quotation mark"), ("Fog, thick,1901", "more cells")]
)
def test_a_bad_row_costs_that_row_alone(read, bad, cause):
    graph, findings = read(f'title,date\nA,1900\n{bad}\n"C, c",1902\n"D" and d,1903\n')
    assert titles(graph) == ['"D" and d', "A", "C, c"]
    assert [(each.rule, each.line, cause in each.message) for each in findings] == [
        ("unreadable", 3, True)
    ]
