"""Requests to an OAI-PMH repository, and its responses."""

import html
import io
import re
import time
from collections.abc import Callable
from dataclasses import dataclass

import requests

from dctm.core import limits
from dctm.io.network import CREDENTIALS, Connection, PassingError, ServerError, passing, status_of
from dctm.sources.document import Document, ReadOptions
from dctm.sources.files import Source

_OWN_ARGUMENTS = {"verb", "metadataPrefix", "set", "from", "until", "resumptionToken", "identifier"}
_PAGE_BYTES = 2**29


@dataclass(frozen=True)
class Response:
    """It is read by patterns, so that one broken record does not hide the token after it."""

    content: bytes
    text: str

    def source(self, name: str) -> Source:
        return Source(name, lambda: io.BytesIO(self.content), len(self.content))

    def element(self, name: str) -> tuple[str, str] | None:
        """The attributes and the text of the last element with a name."""
        pattern = rf"<(?:[\w.-]+:)?{name}(\s[^<>]*?)?(?:/>|>(?:\s*<!\[CDATA\[(.*?)\]\]>)?([^<]*))"
        found = re.findall(pattern, self.text)
        return (
            (found[-1][0], found[-1][1] or html.unescape(found[-1][2]).strip()) if found else None
        )

    def value(self, name: str) -> str:
        return found[1] if (found := self.element(name)) else ""

    def attribute(self, element: str, name: str) -> str:
        found = self.element(element)
        match = found and re.search(rf"""{name}\s*=\s*["']([^"']*)""", found[0])
        return match[1] if match else ""

    @property
    def error(self) -> str:
        """The protocol's error code, if there is one."""
        return "" if self.element("ListRecords") else self.attribute("error", "code")


class Client(Connection):
    def __init__(self, url: str, timeout: float, retries: int, say: Callable[[str], None]) -> None:
        super().__init__(url, timeout, retries, say, eager=True)

    def ask(self, arguments: dict[str, str]) -> Response:
        extra = [pair for pair in self.arguments if pair[0] not in _OWN_ARGUMENTS]
        return self.request("GET", self.url, self._read, params=[*extra, *arguments.items()])

    def _read(self, reply: requests.Response) -> Response:
        status = status_of(reply)
        if reply.status_code in (408, 429) or reply.status_code >= 500:
            raise passing(reply)
        content, deadline = bytearray(), time.monotonic() + 20 * self.timeout
        for chunk in reply.iter_content(2**14):
            content += chunk
            if len(content) > min(_PAGE_BYTES, limits.UNPACK_RATIO * max(reply.raw.tell(), 2**10)):
                raise ServerError(
                    f"{self.url}: a response is over 512 MB, or {limits.unpacks_too_far()}"
                )
            if time.monotonic() > deadline:
                raise PassingError("the response is too slow")
        source = Response(bytes(content), "").source("response")
        response = Response(
            bytes(content), Document(source, 0, ReadOptions(), lambda finding: None).whole_text()
        )
        if not re.search(r"<(?:[\w.-]+:)?OAI-PMH[\s>]", response.text):
            if reply.status_code in (401, 403):
                raise ServerError(f"{self.url}: {status}; {CREDENTIALS}")
            if reply.status_code != 200:
                raise ServerError(f"{self.url}: {status}; check the address")
            raise PassingError("the response is not OAI-PMH")
        if not re.search(r"</(?:[\w.-]+:)?OAI-PMH\s*>", response.text[-(2**16) :]):
            raise PassingError("the response is cut off")
        return response
