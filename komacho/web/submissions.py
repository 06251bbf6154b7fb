"""Forms that recorded something. One that comes again, by a double click or Back, gets the first answer."""

from asyncio import Event
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from hashlib import sha256

from starlette.datastructures import FormData
from starlette.responses import Response
from starlette.types import Message as AsgiMessage

from domain.basics.messages import Message

_KEPT, _KEPT_BYTES = 2000, 64 * 2**20


@dataclass
class Submission:
    key: str
    # Of the ledger and the accounts, when the form came.
    before: Hashable = None
    status: int = 500
    headers: list[tuple[bytes, bytes]] = field(default_factory=list)
    body: bytearray = field(default_factory=bytearray)
    told: list[Message] = field(default_factory=list)
    answered: Event = field(default_factory=Event)

    def note(self, sent: AsgiMessage) -> None:
        if sent["type"] == "http.response.start":
            self.status, self.headers = sent["status"], list(sent["headers"])
        elif len(self.body) <= _KEPT_BYTES:
            self.body += sent.get("body", b"")

    def answer(self) -> Response:
        response = Response(bytes(self.body), self.status)
        response.raw_headers = list(self.headers)
        return response


class Repeated(Exception):
    def __init__(self, first: Submission) -> None:
        self.first = first


def key_of(path: str, form: FormData) -> str:
    """The form's token differs for each page shown, so two tabs are two forms, and so is one with other values."""
    fields = [
        (name, value if isinstance(value, str) else (value.filename, value.size)) for name, value in form.multi_items()
    ]
    return sha256(ascii([path, fields]).encode()).hexdigest()


class Submissions:
    """Used from the event loop alone, so it needs no lock."""

    def __init__(self, state: Callable[[], Hashable]) -> None:
        self.state = state
        self._kept: OrderedDict[str, Submission] = OrderedDict()

    async def begin(self, key: str) -> Submission:
        while first := self._kept.get(key):
            await first.answered.wait()
            if self._kept.get(key) is first:
                raise Repeated(first)
        self._kept[key] = Submission(key)
        return self._kept[key]

    def end(self, submission: Submission, has_recorded: bool) -> None:
        """A preview or a refusal is worked out afresh each time."""
        if not has_recorded or len(submission.body) > _KEPT_BYTES:
            del self._kept[submission.key]
        submission.answered.set()
        size = sum(len(each.body) for each in self._kept.values())
        for oldest in [each for each in self._kept.values() if each.answered.is_set()]:
            if len(self._kept) <= _KEPT and size <= _KEPT_BYTES:
                break
            size -= len(self._kept.pop(oldest.key).body)
