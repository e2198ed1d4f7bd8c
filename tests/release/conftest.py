import shutil

import pytest

from tests.samples import RELEASE


@pytest.fixture
def stored(tmp_path, monkeypatch):
    """A copy of all that db6d2f2 wrote, as the working folder."""
    shutil.copytree(RELEASE, tmp_path, dirs_exist_ok=True)
    shutil.unpack_archive(tmp_path / "store.zip", tmp_path / "store")
    monkeypatch.chdir(tmp_path)
