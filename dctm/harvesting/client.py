"""Requests to an OAI-PMH repository, and its responses."""

import html
import io
import re
import time
from collections.abc import Callable
from dataclasses import dataclass

import requests

from dctm.core import limits
from dctm.core.findings import ignore
from dctm.io.network import CREDENTIALS, Connection, PassingError, ServerError, passing, status_of
from dctm.sources.document import Document, ReadOptions
from dctm.sources.files import Source

_OAI_ARGUMENTS = {"verb", "metadataPrefix", "set", "from", "until", "resumptionToken", "identifier"}
_PAGE_BYTES = 2**29


@dataclass(frozen=True)
class Response:
    """One OAI-PMH response, as it came and as text.

    It is read by patterns, so that one broken record does not hide the token after it.
    """

    content: bytes
    text: str

    def source(self, name: str) -> Source:
        """Return the response as an input file with this name."""
        return Source(name, lambda: io.BytesIO(self.content), len(self.content))

    def element(self, name: str) -> tuple[str, str] | None:
        """Return the attributes and the text of the last element with this name, or None."""
        pattern = rf"<(?:[\w.-]+:)?{name}(\s[^<>]*?)?(?:/>|>(?:\s*<!\[CDATA\[(.*?)\]\]>)?([^<]*))"
        if not (matches := re.findall(pattern, self.text)):
            return None
        attributes, cdata, text = matches[-1]
        return attributes, cdata or html.unescape(text).strip()

    def value(self, name: str) -> str:
        """Return the text of the last element with this name, or the empty string."""
        _, text = self.element(name) or ("", "")
        return text

    def attribute(self, element: str, name: str) -> str:
        """Return an attribute of the last such element, or the empty string."""
        attributes, _ = self.element(element) or ("", "")
        match = re.search(rf"""{name}\s*=\s*["']([^"']*)""", attributes)
        return match[1] if match else ""

    @property
    def error(self) -> str:
        """The protocol's error code, if there is one."""
        return "" if self.element("ListRecords") else self.attribute("error", "code")


class Client(Connection):
    """A connection to a repository, which asks again until it gets a whole response."""

    def __init__(self, url: str, timeout: float, retries: int, say: Callable[[str], None]) -> None:
        super().__init__(url, timeout, retries, say, eager=True)

    def ask(self, arguments: dict[str, str]) -> Response:
        """Send a request. Parameters in the user's address that are not OAI-PMH's go along."""
        extra = [(name, value) for name, value in self.arguments if name not in _OAI_ARGUMENTS]
        return self.request("GET", self.url, self._read, params=[*extra, *arguments.items()])

    def _read(self, reply: requests.Response) -> Response:
        status = status_of(reply)
        if reply.status_code in (408, 429) or reply.status_code >= 500:
            raise passing(reply)
        content, deadline = bytearray(), time.monotonic() + 20 * self.timeout
        for chunk in reply.iter_content(2**14):
            content += chunk
            if len(content) > min(_PAGE_BYTES, limits.UNPACK_RATIO * max(reply.raw.tell(), 2**10)):
                cause = f"a response is over 512 MB, or {limits.unpacks_too_far()}"
                raise ServerError(f"{self.url}: {cause}")
            if time.monotonic() > deadline:
                raise PassingError("the response is too slow")
        source = Response(bytes(content), "").source("response")
        text = Document(source, 0, ReadOptions(), ignore).whole_text()
        if not re.search(r"<(?:[\w.-]+:)?OAI-PMH[\s>]", text):
            if reply.status_code in (401, 403):
                raise ServerError(f"{self.url}: {status}; {CREDENTIALS}")
            if reply.status_code != 200:
                raise ServerError(f"{self.url}: {status}; check the address")
            raise PassingError("the response is not OAI-PMH")
        if not re.search(r"</(?:[\w.-]+:)?OAI-PMH\s*>", text[-(2**16) :]):
            raise PassingError("the response is cut off")
        return Response(bytes(content), text)
