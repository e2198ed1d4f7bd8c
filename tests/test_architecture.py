import ast
import graphlib
import re

from tests.samples import ROOT


def imports():
    """Between the package's modules and subpackages, also from inside functions."""
    found = {}
    for path in (ROOT / "dctm").rglob("*.py"):
        own = path.relative_to(ROOT / "dctm").parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if (
                isinstance(node, ast.ImportFrom)
                and node.module.startswith("dctm")
                and own[0] != "_"
            ):
                names = node.module.split(".")[1:2] or [each.name for each in node.names]
                found.setdefault(own, set()).update(set(names) - {own})
    return found


def test_imports_run_down_the_table_in_the_manual():
    section = (ROOT / "docs/architecture.md").read_text(encoding="utf-8").split("## Modules")[1]
    rows = re.findall(r"^\| (`.*?`) \|", section, re.MULTILINE)
    depth = {name: n for n, row in enumerate(rows) for name in re.findall(r"\w+", row)}
    found = imports()
    assert set(depth) <= set(found)
    upward = [(a, b) for a in found for b in found[a] if depth.get(b, 99) < depth.get(a, 99)]
    assert upward == []
    graphlib.TopologicalSorter(found).prepare()  # which refuses a cycle
