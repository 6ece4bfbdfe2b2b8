"""Downloading one file, with retries. This is the only code that touches the network."""

import re
import time
from base64 import b64encode
from collections.abc import Callable
from email.utils import parsedate_to_datetime
from http.client import HTTPException, IncompleteRead, InvalidURL
from typing import IO, TypeVar
from urllib.error import HTTPError
from urllib.parse import unquote_to_bytes, urlsplit
from urllib.request import BaseHandler, Request, build_opener

from tagger.core.errors import TaggerError, printable

MOST_BYTES = 1 << 30
TIMEOUT = 30.0  # seconds without a byte
ATTEMPTS = 4
FIRST_PAUSE = 1.0  # seconds; it doubles after each failure
LONGEST_PAUSE = 300.0  # if a server asks for more, the user is told to come back later
_WORTH_RETRYING = (408, 425, 429, 500, 502, 503, 504)
_UNAUTHORISED = 401

Result = TypeVar("Result")


class Incomplete(Exception):
    """What was downloaded is cut short or damaged, so another attempt may succeed."""


class _Login(BaseHandler):
    """Sends the user and password in an address to its own server, and to no other."""

    def __init__(self, url: str) -> None:
        found = re.fullmatch(r"(?s)([^/]*//)([^/]*)@(.*)", url)
        self.url = found[1] + found[3] if found else url  # without them
        self._header = None
        if found:
            user, _, password = found[2].partition(":")
            self._header = "Basic " + b64encode(unquote_to_bytes(f"{user}:{password}")).decode()

    def http_request(self, request: Request) -> Request:
        """This is called again for each redirect, which inherits no such header."""
        if self._header and self._is_own(request.full_url):
            request.add_unredirected_header("Authorization", self._header)
        return request

    https_request = http_request

    def _is_own(self, url: str) -> bool:
        """The same host and port. The scheme may change only from http to https."""
        own, other = urlsplit(self.url), urlsplit(url)
        return own.netloc.lower() == other.netloc.lower() and other.scheme in (own.scheme, "https")


def fetch(
    url: str,
    file: IO[bytes],
    read: Callable[[IO[bytes]], Result],
    report: Callable[[int, int], None] = lambda done, total: None,
    say: Callable[[str], None] = lambda message: None,
) -> Result:
    """Download into `file`, and return what `read` makes of it. The proxy variables are obeyed.

    A server may send no length, so only `read` can tell that a download was cut short.
    `report` is given the bytes so far, and the total or 0.
    """
    # All that is before the last @ is hidden, since a password may hold any character.
    shown = re.sub(r"(?s)^(\w+://)?.*@", r"\1...@", url)
    remedy = "Check the address and the network"
    for attempt in range(1, ATTEMPTS + 1):
        pause = FIRST_PAUSE * 2 ** (attempt - 1)
        try:
            _download(url, shown, file, report)
            return read(file)
        except HTTPError as error:
            fault = f"the server answered {error.code} {printable(str(error.reason))}"
            if error.code == _UNAUTHORISED:
                remedy = "Check the user and the password in the address"
            asked = _retry_after(error.headers.get("Retry-After"))
            if asked is not None and asked > LONGEST_PAUSE:
                message = f"{fault}. It asks you to try again in {asked / 60:.0f} minutes."
                raise TaggerError(message, shown) from None
            if asked is None and error.code not in _WORTH_RETRYING:
                break
            pause = pause if asked is None else asked
        except (Incomplete, IncompleteRead):
            fault = "the download was cut short or damaged"
        except TaggerError:
            raise
        except (ValueError, InvalidURL):  # their messages may quote a part of the password
            fault = "this is not a valid address"
            if "@" in url:
                remedy = "Check it, and write any / in a password as %2F"
            break
        except (OSError, HTTPException) as error:
            reason = getattr(error, "reason", error)
            fault = printable(str(getattr(reason, "strerror", None) or reason)).lower()
        if attempt < ATTEMPTS:
            say(f"{fault}; trying again in {pause:.0f} s")
            time.sleep(pause)
    raise TaggerError(f"cannot download: {fault}. {remedy}.", shown)


def _download(url: str, shown: str, file: IO[bytes], report: Callable[[int, int], None]) -> None:
    file.seek(0)
    file.truncate()
    login = _Login(url)
    with build_opener(login).open(login.url, timeout=TIMEOUT) as response:
        length = response.headers.get("Content-Length", "")
        total = int(length) if length.isdecimal() else 0
        while part := response.read(1 << 18):
            file.write(part)
            if max(total, file.tell()) > MOST_BYTES:
                limit = f"{MOST_BYTES >> 20:,} MiB"
                raise TaggerError(
                    f"the download is over the limit of {limit}. Check the address.", shown
                )
            report(file.tell(), total)
    if file.tell() < total:
        raise Incomplete
    file.seek(0)


def _retry_after(header: str | None) -> float | None:
    """The header gives either a number of seconds or a date."""
    if header is None:
        return None
    if header.strip().isdecimal():
        return float(header)
    try:
        return max(parsedate_to_datetime(header).timestamp() - time.time(), 0)
    except (ValueError, OverflowError):
        return None
