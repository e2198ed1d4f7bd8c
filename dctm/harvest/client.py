"""Requests to one repository: patient with a busy server, and never to another address."""

import html
import io
import os
import re
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from urllib.parse import parse_qsl, unquote, urljoin, urlsplit

import requests

from dctm import __version__, limits
from dctm.errors import DctmError
from dctm.readers.document import Document, ReadOptions
from dctm.readers.sources import Source

_OWN_ARGUMENTS = {"verb", "metadataPrefix", "set", "from", "until", "resumptionToken", "identifier"}
_LONGEST_WAIT, _PAGE_BYTES, _REDIRECTS = 3600, 2**29, 5


class HarvestError(DctmError):
    """The repository cannot be harvested further for now."""


class _Passing(Exception):
    """A failure that another try may not meet."""

    def __init__(self, cause: str, wait: float | None = None) -> None:
        super().__init__(cause)
        self.wait = wait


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


class Client:
    def __init__(self, url: str, timeout: float, retries: int, say: Callable[[str], None]) -> None:
        try:
            parts = urlsplit(url)
            valid = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        except ValueError:
            valid = False
        if not valid:
            raise DctmError("the address must be one such as https://example.org/oai")
        # What may be secret is kept out of the address that is stored and printed.
        self.url = f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}"
        self._extra = [pair for pair in parse_qsl(parts.query) if pair[0] not in _OWN_ARGUMENTS]
        self._timeout, self._retries, self._say = timeout, retries, say
        self._session = requests.Session()
        self._session.headers["User-Agent"] = f"dctm/{__version__}"
        if user := unquote(parts.username or "") or os.environ.get("DCTM_USER"):
            self._session.auth = (
                user,
                unquote(parts.password or "") or os.environ.get("DCTM_PASSWORD", ""),
            )

    def close(self) -> None:
        self._session.close()

    def request(self, arguments: dict[str, str]) -> Response:
        tries = 0
        while True:
            try:
                return self._once(arguments)
            except _Passing as failure:
                tries += 1
                wait = 2 ** (tries - 2) if failure.wait is None else failure.wait
                if tries > self._retries or wait > _LONGEST_WAIT:
                    raise HarvestError(f"{self.url}: {failure} (tried {tries} times)") from None
                self._say(f"dctm: {failure}; trying again in {wait:g} s")
                time.sleep(wait)

    def _once(self, arguments: dict[str, str]) -> Response:
        url, query = self.url, [*self._extra, *arguments.items()]
        try:
            for _ in range(_REDIRECTS):
                with self._session.get(
                    url, params=query, timeout=self._timeout, stream=True, allow_redirects=False
                ) as reply:
                    if not reply.is_redirect:
                        return self._read(reply)
                    url = self._follow(url, reply.headers["location"])
        # The library's own messages quote the whole address, which may hold a key.
        except requests.Timeout:
            raise _Passing(f"no answer within {self._timeout:g} s") from None
        except requests.exceptions.SSLError:
            raise HarvestError(f"{self.url}: its certificate cannot be verified") from None
        except requests.RequestException:
            raise _Passing("the connection failed or broke off") from None
        raise HarvestError(f"{self.url}: it redirects in a circle")

    def _follow(self, url: str, location: str) -> str:
        old, new = urlsplit(url), urlsplit(urljoin(url, location))
        target = f"{new.scheme}://{new.netloc.rpartition('@')[2]}{new.path}"
        upgraded = (old.scheme, new.scheme, new.port) == (
            "http",
            "https",
            None,
        ) and old.hostname == new.hostname
        if not upgraded and (old.scheme, old.netloc) != (new.scheme, new.netloc):
            raise HarvestError(
                f"{self.url}: it redirects to {target}; if that is right, harvest that address"
            )
        return target

    def _read(self, reply: requests.Response) -> Response:
        status = f"the server answered {reply.status_code} {reply.reason}".strip()
        if reply.status_code in (408, 429) or reply.status_code >= 500:
            raise _Passing(status, _retry_after(reply.headers.get("Retry-After", "")))
        content, deadline = bytearray(), time.monotonic() + 20 * self._timeout
        for chunk in reply.iter_content(2**14):
            content += chunk
            if len(content) > min(_PAGE_BYTES, limits.UNPACK_RATIO * max(reply.raw.tell(), 2**10)):
                raise HarvestError(
                    f"{self.url}: a response is over 512 MB, or {limits.unpacks_too_far()}"
                )
            if time.monotonic() > deadline:
                raise _Passing("the response is too slow")
        source = Response(bytes(content), "").source("response")
        response = Response(
            bytes(content), Document(source, 0, ReadOptions(), lambda finding: None).whole_text()
        )
        if not re.search(r"<(?:[\w.-]+:)?OAI-PMH[\s>]", response.text):
            if reply.status_code in (401, 403):
                raise HarvestError(
                    f"{self.url}: {status}; set DCTM_USER and DCTM_PASSWORD, or use .netrc"
                )
            if reply.status_code != 200:
                raise HarvestError(f"{self.url}: {status}; check the address")
            raise _Passing("the response is not OAI-PMH")
        if not re.search(r"</(?:[\w.-]+:)?OAI-PMH\s*>", response.text[-(2**16) :]):
            raise _Passing("the response is cut off")
        return response


def _retry_after(header: str) -> float | None:
    if header.strip().isdecimal():
        return int(header)
    try:
        return max(0, round((parsedate_to_datetime(header) - datetime.now(UTC)).total_seconds()))
    except (ValueError, TypeError):
        return None
