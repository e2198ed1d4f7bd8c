import edtf
import pytest

from dctm.values.bounds import bounds


@pytest.mark.parametrize(
    "text",
    [
        "1931",
        "1900-02",
        "2000-02",
        "193X",
        "19XX",
        "1931-04-XX",
        "1931/1934-05",
        "1931~",
        "1931-04-30?",
    ],
)
def test_bounds_agree_with_the_edtf_package(text):
    theirs, (ours,) = edtf.parse_edtf(text), bounds(text)
    assert [ours.begin[:10], ours.end[:10]] == [
        "{}-{:02}-{:02}".format(*each[:3])
        for each in (theirs.lower_strict(), theirs.upper_strict())
    ]
