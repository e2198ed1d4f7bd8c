"""What can be told from the text of a SPARQL query without running it."""

import re
from collections.abc import Collection, Mapping

from dctm.core.datafiles import data_path
from dctm.core.errors import DctmError
from dctm.rdf.namespaces import KNOWN_PREFIXES
from dctm.rdf.terms import literal

_CODE_POINT = re.compile(r"\\u([0-9A-Fa-f]{4})|\\U(000[0-9A-Fa-f]{5}|0010[0-9A-Fa-f]{4})")
_NAME = r"[\w\u00b7-\U000effff]"
_TOKEN = re.compile(
    rf"""\#[^\n\r]* | <[^<>"{{}}|^`\\\x00-\x20]*>
    | "{{3}}(?:[^"\\]|\\.|"(?!""))*+"{{3}} | '{{3}}(?:[^'\\]|\\.|'(?!''))*+'{{3}}
    | "(?:[^"\\\n\r]|\\.)*+" | '(?:[^'\\\n\r]|\\.)*+'
    | [?$]{_NAME}+ | @[A-Za-z]+(?:-[A-Za-z0-9]+)*
    | :(?:(?:{_NAME}|[:%-]|\\.)(?:{_NAME}|[:%.-]|\\.)*)?
    | (?P<word>[A-Za-z]+)""",
    re.VERBOSE | re.DOTALL,
)
_KEYWORD = re.compile("SERVICE|FROM|SELECT|CONSTRUCT|DESCRIBE|ASK|INSERT|DELETE|LOAD|CLEAR|DROP")
_FORMS = ("SELECT", "CONSTRUCT", "DESCRIBE", "ASK")
UPDATES = ("INSERT", "DELETE", "LOAD", "CLEAR", "DROP", "CREATE", "ADD", "MOVE", "COPY", "WITH")


def _unescaped(query: str) -> str:
    return _CODE_POINT.sub(lambda match: chr(int(match[1] or match[2], 16)), query)


def keywords(query: str) -> set[str]:
    """Return, in upper case, the words outside strings, IRIs, comments and names."""
    texts = (query, _unescaped(query))
    words = {m["word"].upper() for text in texts for m in _TOKEN.finditer(text) if m["word"]}
    # Parsers need no space after a keyword, nor after `true` or `a` before one.
    return words | {found for word in words for found in _KEYWORD.findall(word)}


def form(query: str) -> str:
    """Return the keyword that says what a query or an update does, or the empty string."""
    text = _unescaped(query)
    for match in _TOKEN.finditer(text):
        word = (match["word"] or "").upper()
        found = [each for each in (*_FORMS, *UPDATES) if word.startswith(each)]
        if found and not re.match(r"[\w.-]*:", text[match.end() : match.end() + 99]):
            return found[0]
    return ""


def without(keyword: str, query: str) -> str:
    """Return the query with a word misspelt wherever it stands, however it is written.

    The length stays the same. If that still parses, the word was only ever part of a string, an
    IRI, a name or a comment.
    """

    def letter(each: str) -> str:
        points = f"{ord(each.lower()):x}|{ord(each.upper()):x}"
        return rf"(?:{each}|\\u0{{2}}(?:{points})|\\u0{{6}}(?:{points}))"

    def misspelt(match: re.Match[str]) -> str:
        last = match[2]
        return match[1] + (("X" if last.isupper() else "x") if len(last) == 1 else last[:-2] + "78")

    pattern = f"({''.join(map(letter, keyword[:-1]))})({letter(keyword[-1])})"
    return re.sub(pattern, misspelt, query, flags=re.IGNORECASE | re.ASCII)


def with_prefixes(query: str) -> str:
    """Declare, on the query's first line, the common prefixes that it uses and does not declare."""
    declared = re.findall(r"(?i)PREFIX\s*([\w.-]*):", query)
    used = set(re.findall(r"(?<![\w.-])(\w+):", query)) - set(declared)
    return (
        "".join(f"PREFIX {p}: <{iri}> " for p, iri in KNOWN_PREFIXES.items() if p in used) + query
    )


def saved_queries() -> dict[str, str]:
    paths = sorted(data_path("queries/saved").glob("*.rq"))
    return {path.stem: path.read_text(encoding="utf-8") for path in paths}


def graph_comments(query: str, known: Collection[str]) -> list[str]:
    """Return the name in each comment such as `# graph: crm`, as it is written.

    More than two words are prose, unless they start with a `known` name.
    """
    names = []
    for token in _TOKEN.finditer(query):
        if match := re.fullmatch(r"(?i)#+\s*graph\s*:(.*)", token[0]):
            words = match[1].split()
            if words and (first := words[0].rstrip(".,;")).lower() in known:
                names.append(first)
            elif 0 < len(words) < 3:
                names.append(" ".join(words))
    return names


def with_values(query: str, values: Mapping[str, str]) -> str:
    """Fill in a query's parameters. Each is a variable with one text: `VALUES ?name { "" }`."""
    parameter = r"""VALUES\s+\?(\w+)\s*\{\s*"(?:[^"\\]|\\.)*"\s*\}"""
    names = re.findall(parameter, query)
    if unknown := sorted(values.keys() - set(names)):
        raise DctmError(
            f"the query has no parameter {unknown[0]}; it has {', '.join(names) or 'none'}"
        )

    def filled(match: re.Match[str]) -> str:
        name = match[1]
        return f"VALUES ?{name} {{ {literal(values[name])} }}" if name in values else match[0]

    return re.sub(parameter, filled, query)
