"""What holds for every syntax that can hold a whole map."""

import pytest

from tests.samples import cxtm
from tests.topicmaps.maps import CTM


@pytest.mark.parametrize("syntax", ["xtm", "ctm", "jtm", "jtm1"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_map_survives_each_full_syntax_and_is_told_from_its_content(cli, file, syntax, encoding):
    path = file("a.ctm", CTM)
    text = cli("convert", path, "--to", syntax).stdout
    assert cxtm(file("written", text.encode(encoding))) == cxtm(path)
