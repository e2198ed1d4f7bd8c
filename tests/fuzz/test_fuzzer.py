"""Mutated input gives a result or a DctmError. `python -m benchmarks fuzz` is the long run."""

import pytest

from tests.fuzz.fuzzer import TARGETS, Target, content, run_case


@pytest.mark.parametrize("name", TARGETS)
def test_each_seed_is_read_and_its_cases_differ(name, file):
    target = TARGETS[name]
    assert len(target.run(file(target.file, target.seed()))) > 0
    cases = [content(name, number) for number in range(20)]
    assert (len(set(cases)) > 10, content(name, 7)) == (True, cases[7])


@pytest.mark.parametrize(
    "numbers",
    [
        pytest.param(range(5), id="few"),
        pytest.param(range(5, 40), id="more", marks=pytest.mark.slow),
    ],
)
@pytest.mark.parametrize("name", TARGETS)
def test_no_case_raises_anything_else(name, numbers, tmp_path):
    for number in numbers:
        run_case(name, number, tmp_path)


def test_a_fault_is_not_swallowed(tmp_path, monkeypatch):
    monkeypatch.setitem(TARGETS, "csv", Target("table.csv", lambda path: [][0]))
    with pytest.raises(IndexError):
        run_case("csv", 0, tmp_path)
