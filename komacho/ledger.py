"""The Python API: one method a use case."""

from komacho.usecases.auctions import Auctions
from komacho.usecases.books import Books
from komacho.usecases.disputes import Disputes
from komacho.usecases.documents import Documents
from komacho.usecases.evidence import Evidences
from komacho.usecases.history import History
from komacho.usecases.importing import Importing
from komacho.usecases.integrity import Integrity
from komacho.usecases.settling import Settling


class Ledger(Importing, Settling, History, Auctions, Disputes, Evidences, Documents, Books, Integrity):
    """A ledger in an SQLite file or at a PostgreSQL URL.

    A method that cannot do what was asked raises `Refusal`, with every cause, and has then recorded nothing.
    Months are written `2023-10` or `2023-04..2024-03`. `as_of` is a position or a time; a naive time is JST.
    """
