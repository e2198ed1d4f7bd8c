"""Requests to one server: patient when it is busy, and never to another address."""

import os
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import Any, TypeVar
from urllib.parse import parse_qsl, unquote, urljoin, urlsplit

import requests
from requests.auth import AuthBase, HTTPBasicAuth, HTTPDigestAuth
from requests.utils import get_netrc_auth

from dctm.core.errors import DctmError
from dctm.core.version import __version__

Result = TypeVar("Result")

_LONGEST_WAIT, _REDIRECTS = 3600, 5
CREDENTIALS = "set DCTM_USER and DCTM_PASSWORD, or DCTM_TOKEN, or use .netrc"


class ServerError(DctmError):
    """A request that the server refused, or that failed on every try."""


class PassingError(Exception):
    """A failure that another try may not meet."""

    def __init__(self, cause: str, wait: float | None = None) -> None:
        super().__init__(cause)
        self.wait = wait


def split_address(url: str) -> tuple[str, list[tuple[str, str]]]:
    """Return an address without its login and its query, and the query's arguments.

    Those may be secret, so they are kept out of what is stored and printed.
    """
    try:
        parts = urlsplit(url)
        valid = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        valid = False
    if not valid:
        raise DctmError("the address must be one such as https://example.org/path")
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}", parse_qsl(parts.query)


class _Bearer(AuthBase):
    """Authentication by a token. With an empty one, it only keeps requests from using .netrc."""

    def __init__(self, token: str) -> None:
        self._token = token

    def __call__(self, request: requests.PreparedRequest) -> requests.PreparedRequest:
        if self._token:
            request.headers["Authorization"] = f"Bearer {self._token}"
        return request


class Connection:
    """A session with one server, which logs in, tries again, and stays on that host.

    With `eager`, a password is sent as Basic before the server has asked for it.
    """

    def __init__(
        self,
        url: str,
        timeout: float,
        retries: int,
        say: Callable[[str], None],
        eager: bool = False,
    ) -> None:
        self.url, self.arguments = split_address(url)
        self.timeout, self._retries, self._say = timeout, retries, say
        parts = urlsplit(url)
        user = unquote(parts.username or "") or os.environ.get("DCTM_USER")
        password = unquote(parts.password or "") or os.environ.get("DCTM_PASSWORD", "")
        self._login = (user, password) if user else get_netrc_auth(self.url)
        self._session = requests.Session()
        self._session.headers["User-Agent"] = f"dctm/{__version__}"
        self._session.auth = _Bearer(token := os.environ.get("DCTM_TOKEN", "").strip())
        if eager and self._login and not token:
            self._session.auth = HTTPBasicAuth(*(each.encode() for each in self._login))

    def close(self) -> None:
        self._session.close()

    def request(
        self, method: str, url: str, read: Callable[[requests.Response], Result], **options: Any
    ) -> Result:
        """Make a request, and return what `read` makes of the reply.

        `read` may raise PassingError, to have the request made again.
        """
        tries = 0
        while True:
            try:
                return self._once(method, url, read, options)
            except PassingError as failure:
                tries += 1
                wait = 2 ** (tries - 2) if failure.wait is None else failure.wait
                if tries > self._retries or wait > _LONGEST_WAIT:
                    raise ServerError(f"{url}: {failure} (tried {tries} times)") from None
                self._say(f"dctm: {failure}; trying again in {wait:g} s")
                time.sleep(wait)

    def _once(
        self,
        method: str,
        url: str,
        read: Callable[[requests.Response], Result],
        options: dict[str, Any],
    ) -> Result:
        try:
            for _ in range(_REDIRECTS):
                with self._session.request(
                    method, url, timeout=self.timeout, stream=True, allow_redirects=False, **options
                ) as reply:
                    if reply.is_redirect:
                        url = self._follow(url, reply.headers["location"])
                    elif not (reply.status_code in (401, 403) and self._log_in(reply)):
                        return read(reply)
        # The library's own messages quote the whole address, which may hold a key.
        except requests.Timeout:
            raise PassingError(f"no answer within {self.timeout:g} s") from None
        except requests.exceptions.SSLError:
            raise ServerError(f"{self.url}: its certificate cannot be verified") from None
        except requests.RequestException:
            raise PassingError("the connection failed or broke off") from None
        raise ServerError(f"{self.url}: it redirects in a circle")

    def _log_in(self, reply: requests.Response) -> bool:
        """Switch to the login that the server asks for. Return False if that was tried already."""
        is_digest = "digest" in reply.headers.get("WWW-Authenticate", "").lower()
        if not self._login or isinstance(self._session.auth, HTTPDigestAuth):
            return False
        if is_digest:
            self._session.auth = HTTPDigestAuth(*self._login)
        elif isinstance(self._session.auth, HTTPBasicAuth):
            return False
        else:
            self._session.auth = HTTPBasicAuth(*(each.encode() for each in self._login))
        return True

    def _follow(self, url: str, location: str) -> str:
        """Return the target of a redirect, if it is on the same server."""
        old, new = urlsplit(url), urlsplit(urljoin(url, location))
        target = f"{new.scheme}://{new.netloc.rpartition('@')[2]}{new.path}"
        is_same_host = old.hostname == new.hostname and new.port is None
        is_upgrade = is_same_host and (old.scheme, new.scheme) == ("http", "https")
        if not is_upgrade and (old.scheme, old.netloc) != (new.scheme, new.netloc):
            raise ServerError(
                f"{self.url}: it redirects to {target}; if that is right, use that address"
            )
        return target


def status_of(reply: requests.Response) -> str:
    return f"the server answered {reply.status_code} {reply.reason}".strip()


def passing(reply: requests.Response, cause: str = "") -> PassingError:
    """Return the error for a reply that is worth another try, with the wait that it asks for."""
    header = reply.headers.get("Retry-After", "").strip()
    wait: float | None = None
    with suppress(ValueError, TypeError):
        if header.isdecimal():
            wait = int(header)
        else:
            left = parsedate_to_datetime(header) - datetime.now(UTC)
            wait = max(0, round(left.total_seconds()))
    return PassingError(cause or status_of(reply), wait)
