"""What can be told from the text of a SPARQL query without running it."""

import re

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


def keywords(query: str) -> set[str]:
    """The words outside strings, IRIs, comments, variables and local names, in upper case."""
    unescaped = _CODE_POINT.sub(lambda match: chr(int(match[1] or match[2], 16)), query)
    words = {
        m["word"].upper() for text in (query, unescaped) for m in _TOKEN.finditer(text) if m["word"]
    }
    # Parsers need no space after a keyword, nor after `true` or `a` before one.
    return words | {found for word in words for found in _KEYWORD.findall(word)}
