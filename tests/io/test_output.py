import pytest

from dctm import DctmError
from dctm.io.output import replacing_file


def test_a_second_writer_is_refused_and_spoils_nothing(tmp_path):
    path = tmp_path / "graph.ttl"
    with replacing_file(path) as first:
        first.write(b"first")
        with pytest.raises(DctmError, match="another run is writing it"), replacing_file(path):
            pass
    assert path.read_bytes() == b"first"
    with replacing_file(path) as second:
        second.write(b"second")
    assert [(each.name, each.read_bytes()) for each in tmp_path.iterdir()] == [
        ("graph.ttl", b"second")
    ]
