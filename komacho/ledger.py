"""The Python API: one method a use case."""

from komacho.commands.auctions import Auctions
from komacho.commands.evidence import Evidences
from komacho.commands.importing import Importing
from komacho.commands.integrity import Integrity
from komacho.commands.settling import Settling
from komacho.queries.books import Books
from komacho.queries.disputes import Disputes
from komacho.queries.documents import Documents
from komacho.queries.history import History


class Ledger(Importing, Settling, History, Auctions, Disputes, Evidences, Documents, Books, Integrity):
    """A ledger in an SQLite file or at a PostgreSQL URL.

    A method that cannot do what was asked raises `Refusal`, with every cause, and has then recorded nothing.
    Months are written `2023-10` or `2023-04..2024-03`. `as_of` is a position or a time; a naive time is JST.
    """
