"""The test that every reader must pass: no value of its input vanishes without being counted."""

import random
from unittest import mock

import dctm
from dctm.core.findings import NotRead
from dctm.sources.account import Account


class Markers:
    """Unique texts to put in every place of a generated input, and seeded dice to build it with."""

    def __init__(self, seed):
        self.dice = random.Random(seed)
        self.texts = []

    def __call__(self):
        self.texts.append(f"mk{len(self.texts):04}z")
        return self.texts[-1]

    def some(self, choices, most=4):
        """Call some of the functions, perhaps one twice, and join what they give."""
        return "".join(each() for each in self.dice.choices(choices, k=self.dice.randint(0, most)))


def check_account(path, markers, **options):
    """Read a file, and hold that each marker is in the graph, in a finding, or counted in one."""
    findings = []
    with mock.patch.object(Account, "count", autospec=True, side_effect=Account.count) as count:
        graph = dctm.read(path, findings=findings, **options)
    counted = [call.args[1].text for call in count.call_args_list if call.args[1].text.strip()]
    assert sum(each.count for each in findings if isinstance(each, NotRead)) == len(counted)
    quoted = [f"{each.value} {each.message}" for each in findings if not isinstance(each, NotRead)]
    found = " ".join([*map(str, graph), *counted, *quoted]).lower()
    assert [text for text in markers.texts if text not in found] == []
    return graph, findings
