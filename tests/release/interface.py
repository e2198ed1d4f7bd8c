"""Lists all that a program can rely on, one fact a line. It uses nothing but the public interface."""

import csv
import dataclasses
import inspect
import json
import re
import tempfile
import tomllib
from pathlib import Path

import click
from click.testing import CliRunner

import dctm
from dctm.cli import main
from tests.samples import ROOT

RECORDS = Path(__file__).parent / "db6d2f2" / "records"


def python_api():
    for name in dctm.__all__:
        member = getattr(dctm, name)
        yield f"export dctm.{name}"
        if inspect.isclass(member) and issubclass(member, Exception):
            yield from (f"exception {name} is a {base.__name__}" for base in member.__mro__[1:-1])
            continue
        if dataclasses.is_dataclass(member):
            yield from (f"attribute {name}.{field.name}" for field in dataclasses.fields(member))
        parameters = inspect.signature(member).parameters.values()
        # One more required argument would break a caller too.
        required = [each.name for each in parameters if each.default is each.empty]
        yield f"call {name}({', '.join(required)})"
        for place, each in enumerate(parameters, 1):
            if each.kind is each.POSITIONAL_OR_KEYWORD:
                yield f"argument {name} {place} {each.name}"
            if each.default is not each.empty:
                yield f"keyword {name} {each.name}={each.default!r}"


def command_line():
    yield from _flags("dctm", main)
    for name in (*main.commands, "normalize"):
        command = main.get_command(click.Context(main), name)
        required = [each for each in command.params if each.required]
        yield f"command {name} " + " ".join(
            each.opts[-1] if isinstance(each, click.Option) else "ARGUMENT" for each in required
        )
        if name == command.name:
            yield from _flags(name, command)


def _flags(name, command):
    for option in (each for each in command.params if isinstance(each, click.Option)):
        flag = option.opts[-1]
        for spelling in option.opts:
            yield f"flag {name} {spelling} {'' if option.is_flag else 'VALUE'}"
        if option.multiple:
            yield f"repeatable {name} {flag}"
        if not option.is_flag and isinstance(option.default, str | int):
            yield f"default {name} {flag} {option.default}"
        yield from (f"choice {name} {flag} {each}" for each in getattr(option.type, "choices", ()))


def _keys(value, path=""):
    if isinstance(value, list):
        yield from (key for each in value for key in _keys(each, f"{path}[]"))
    elif isinstance(value, dict):
        for key, each in value.items():
            yield f"{path}.{key}"
            yield from _keys(each, f"{path}.{key}")


def _columns(name, text):
    header = next(csv.reader(text.splitlines()))
    return (f"column {name} {place} {column}" for place, column in enumerate(header, 1))


def _run(*arguments):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code in (0, 1), result.stderr
    return result.stdout


def outputs(folder):
    out, store = folder / "out", folder / "store"
    dctm.build(RECORDS, out, findings=[])
    for path in out.iterdir():
        yield f"file {path.name}"
        if path.suffix == ".csv":
            yield from _columns(path.name, path.read_text(encoding="utf-8"))
        elif path.suffix == ".json":
            yield from (f"key {path.name} {key}" for key in _keys(json.loads(path.read_bytes())))
    yield from _columns("validate", _run("validate", RECORDS, "--to", "csv"))
    report = _run("validate", RECORDS, "--to", "json", "--engine", "pyshacl")
    yield from (f"key validate {key}" for key in _keys(json.loads(report)))
    yield from (f"graph {iri}" for iri in dctm.load(out, store=store))
    for query in (ROOT / "queries/saved").glob("*.rq"):
        yield from _columns(f"query {query.stem}", _run("query", store, query.stem, "--to", "csv"))


def rules():
    """Programs pick findings by these names."""
    notices = tomllib.loads((ROOT / "vocab/notices.toml").read_text(encoding="utf-8"))
    yield from (f"rule {name}" for name in notices)
    for path in (ROOT / "shapes").rglob("*.ttl"):
        names = re.findall(r"^rule:(\S+) a dctm:Rule", path.read_text(encoding="utf-8"), re.M)
        yield from (f"rule {name}" for name in names)


def interface(folder):
    """`folder` is for the files that it has to write."""
    facts = (*python_api(), *command_line(), *outputs(folder), *rules())
    return sorted({fact.strip() for fact in facts})


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        click.echo("\n".join(interface(Path(scratch))))
