import pytest

import dctm


def test_the_api_explains_a_path_given_for_a_graph():
    with pytest.raises(dctm.DctmError, match="read makes one"):
        dctm.validate("records.ttl")
