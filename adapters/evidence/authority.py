"""Asks a time-stamping authority over HTTP. It is the only thing in evidence that uses the network."""

from base64 import b64encode
from concurrent.futures import Future
from http.client import HTTPException
from threading import Thread
from urllib import request
from urllib.parse import SplitResult, unquote, urlsplit

from adapters.evidence.tokens import REPLY_BYTES
from domain.basics.messages import Message, Refusal

SECONDS = 20


def _parts_of(url: str) -> SplitResult:
    try:
        parts = urlsplit(url)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
            return parts
    except ValueError:
        pass
    raise Refusal(Message("stamp.bad_url"))


def host_of(url: str) -> str:
    """All of it that may be shown: the rest can hold a password."""
    return _parts_of(url).netloc.rpartition("@")[2]


def _post(url: str, query: bytes) -> bytes:
    parts, host = _parts_of(url), host_of(url)
    headers = {"Content-Type": "application/timestamp-query", "User-Agent": "komacho"}
    if parts.username:
        account = f"{unquote(parts.username)}:{unquote(parts.password or '')}"
        headers["Authorization"] = f"Basic {b64encode(account.encode()).decode()}"
    # With no handler for redirects or for other schemes, an answer cannot send us elsewhere.
    opener = request.OpenerDirector()
    for handler in request.ProxyHandler(), request.HTTPHandler(), request.HTTPSHandler():
        opener.add_handler(handler)
    try:
        with opener.open(request.Request(parts._replace(netloc=host).geturl(), query, headers), None, SECONDS) as reply:
            if reply.status != 200:
                key = "stamp.redirected" if 300 <= reply.status < 400 else "stamp.http_status"
                raise Refusal(Message(key, host=host, status=reply.status))
            return bytes(reply.read(REPLY_BYTES + 1))
    except (OSError, HTTPException, ValueError):
        raise Refusal(Message("stamp.unreachable", host=host, seconds=SECONDS)) from None


def ask(url: str, query: bytes) -> bytes:
    """A socket's time-out is for each read, so the whole is timed from outside."""
    host, answer = host_of(url), Future[bytes]()

    def work() -> None:
        try:
            answer.set_result(_post(url, query))
        except Exception as error:
            answer.set_exception(error)

    Thread(target=work, daemon=True).start()
    try:
        return answer.result(SECONDS)
    except TimeoutError:
        raise Refusal(Message("stamp.unreachable", host=host, seconds=SECONDS)) from None
