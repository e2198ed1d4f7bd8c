"""Samples and helpers that several tests of the XML readers share."""

T, C, R = (f"<dc:{name}>{{}}</dc:{name}>".format for name in ("title", "creator", "rights"))


def records(graph):
    return sorted(sorted(map(str, graph.objects(subject))) for subject in set(graph.subjects()))
