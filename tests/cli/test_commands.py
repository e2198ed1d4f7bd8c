import os
import pty
import re
import shlex
import subprocess
import sys

import pytest

from dctm.cli import main
from tests.samples import EXAMPLE, ROOT


def python(code):
    return subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout


@pytest.mark.parametrize("name", main.commands)
def test_each_command_has_a_working_example_and_is_in_the_manual(cli, name):
    examples = re.findall(rf"^ +dctm {name} (.*)", cli(name, "--help").stdout, re.MULTILINE)
    assert examples
    for example in examples:
        main.commands[name].make_context(name, shlex.split(example))
    manual = (ROOT / "docs/commands.md").read_text()
    assert f"dctm {name}" in manual
    assert [
        p.opts[-1]
        for p in main.commands[name].params
        if p.opts[-1].startswith("--") and p.opts[-1] not in manual
    ] == []


def test_help_imports_nothing_heavy():
    loaded = python("import sys, dctm.cli; print(*sys.modules)").split()
    assert {"rdflib", "pyoxigraph", "pyshacl", "lxml", "rich", "jinja2", "requests"}.isdisjoint(
        loaded
    )


def test_the_api_changes_no_global_setting():
    code = f"""
import gc, logging, signal, rdflib
def state():
    return (rdflib.NORMALIZE_LITERALS, gc.get_threshold(), logging.getLogger("rdflib").level,
            logging.root.handlers[:], signal.getsignal(signal.SIGTERM))
before = state()
import dctm
dctm.validate(dctm.read({str(EXAMPLE)!r}, findings=[]))
print(state() == before, all(callable(getattr(dctm, name)) for name in dctm.__all__))"""
    assert python(code) == "True True\n"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["-o", "a.docx"], "no syntax has the extension .docx"),
        (["--base", "example.org"], "must be an absolute IRI"),
        (["--encoding", "rot13"], "unknown encoding"),
        (["--model", "dc", "--to", "xtm"], "only a topic map"),
        (["-o", "."], "it is a folder"),
    ],
)
def test_a_bad_option_is_explained(cli, arguments, cause):
    result = cli("convert", EXAMPLE, *arguments)
    assert result.exit_code == 2
    assert cause in result.stderr


def test_quiet_prints_only_errors(cli):
    assert cli("build", EXAMPLE, "-o", "out", "--quiet").stderr == ""
    assert "nowhere" in cli("build", EXAMPLE, "nowhere", "-o", "out", "--quiet").stderr


def test_progress_is_drawn_only_on_a_terminal(cli, tmp_path):
    assert "Validating" not in cli("build", EXAMPLE, "-o", "out").stderr
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "dctm", "build", EXAMPLE, "-o", tmp_path / "out"]
    with subprocess.Popen(
        command, stderr=theirs, env=os.environ | {"TERM": "xterm", "TTY_INTERACTIVE": "1"}
    ):
        drawn = b""
        while b"Start with" not in drawn and b"dctm: " not in drawn:
            drawn += os.read(ours, 4096)
    assert b"Validating" in drawn
