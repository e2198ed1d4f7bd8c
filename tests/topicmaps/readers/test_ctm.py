from tests.topicmaps.maps import CTM, tree


def test_ctm_gives_every_construct(file):
    found = tree(file("a.ctm", CTM))
    counts = [
        len(found.xpath(f"//{what}"))
        for what in ("name", "variant", "occurrence", "association", "role", "@reifier")
    ]
    assert counts == [3, 2, 4, 3, 7, 4]
    assert {"1.7", "1901-03-04", 'M "Q"\n', "marta.wav"} < set(found.xpath("//value/text()"))
    assert {"#whole", "#measured", "#$__1.someone", "photo.jpg"} < set(
        found.xpath("//locator/text()")
    )
