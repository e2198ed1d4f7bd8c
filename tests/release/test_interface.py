from pathlib import Path

from tests.release.interface import interface


def test_the_interface_of_each_release_is_still_there(tmp_path):
    lists = sorted(Path(__file__).parent.glob("*/interface.txt"))
    released = {fact for path in lists for fact in path.read_text(encoding="utf-8").splitlines()}
    assert "flag build --only VALUE" in released
    assert sorted(released - set(interface(tmp_path))) == []
