import dctm
from tests.samples import EX, turtle


def test_a_long_list_is_written_within_the_nesting_limit(tmp_path):
    graph = turtle(f":a :items ({' '.join(map(str, range(500)))}) .")
    dctm.write(graph, path := tmp_path / "list.ttl")
    back = dctm.read(path)
    assert [int(item) for item in back.items(back.value(EX.a, EX["items"]))] == list(range(500))
