"""The Python API: one method a use case."""

from __future__ import annotations

import copy
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal, Self

from adapters.files.options import Options
from adapters.store.application import LedgerApplication
from adapters.store.database import location_of
from adapters.store.demo import is_demo
from domain.basics.names import fold_id
from domain.events.approvals import Order
from domain.wholesale.auction import Auction
from komacho import commands, queries
from komacho.arguments import AsOf, Day, FilePath, day_of, document_of, optional_day, position_of, stated
from komacho.commands.approvals.asking import Asking
from komacho.session import Progress, Session, actor_of
from projections.facts.contracts import contract_ids
from projections.settlement.explanation import Explanation, Focus

if TYPE_CHECKING:
    from adapters.evidence.checkpoint import Checkpoint
    from domain.basics.messages import Lang
    from domain.events.cash import StepName
    from domain.events.documents import DocumentIssued
    from domain.events.mappings import RememberedMapping
    from komacho.commands.bank import Banked
    from komacho.commands.evidence import Bundle, Bundles, PublicKey, Sources
    from komacho.commands.importing import Imported
    from komacho.commands.integrity import Copied, Replayed, Verified
    from komacho.commands.mending import Cancelled
    from komacho.commands.settling import Issued, Reissued
    from komacho.commands.stamping import Stamped
    from komacho.commands.what_if import WhatIf
    from komacho.queries.approvals import Approvals
    from komacho.queries.bank import OpenLine
    from komacho.queries.bank_book import BankBook, LineChoices
    from komacho.queries.books import AccountNames, Encoding, Journal, JournalFormat
    from komacho.queries.charges import Statements, UnitPrices
    from komacho.queries.comparisons import Readings
    from komacho.queries.contracts import ContractSheet, ListedContract
    from komacho.queries.documents import Format, Found
    from komacho.queries.evidence import PastExport, TimeStamp
    from komacho.queries.forms import FullForm, ListedForm
    from komacho.queries.history import Followed, Log, Revision
    from komacho.queries.imports.mappings import ListedMapping
    from komacho.queries.imports.values import Change
    from komacho.queries.moments import Moments
    from komacho.queries.originals import SourceFile
    from komacho.queries.parties import KnownParty
    from komacho.queries.receivables import DocumentLife
    from komacho.queries.rounds import RoundSheet
    from komacho.queries.status import Status
    from komacho.queries.tables.gaps import Gaps
    from komacho.queries.tables.records import Records
    from komacho.queries.transfers import TransferFile
    from projections.audit.approvals import Request
    from projections.audit.attribution import Diff
    from projections.audit.disputes import Dispute
    from projections.audit.reconciliation import Reconciliation
    from projections.cash.ageing import Aged
    from projections.cash.balances import Balance
    from projections.cash.deadlines import Deadline
    from projections.cash.set_offs import PossibleSetOff
    from projections.cash.settlement_notice import SettlementNotice
    from projections.facts.rounds import AuctionResult, Outcome
    from projections.settlement.profile import Profile


class Ledger:
    """A ledger in an SQLite file or at a PostgreSQL URL.

    A method that cannot do what was asked raises `Refusal`, with every cause, and has then recorded nothing.
    `Waiting` is the one kind of it that has recorded something: a request for approval.
    Months are written `2023-10` or `2023-04..2024-03`. `as_of` is a position or a time; a naive time is JST.
    """

    def __init__(
        self,
        location: FilePath | None = None,
        *,
        actor: str | None = None,
        progress: Progress | None = None,
        trust_clock: bool = False,
    ) -> None:
        """`location` defaults to $KOMACHO_LEDGER, then komacho.db; `actor` to $KOMACHO_ACTOR, then the login name.

        `trust_clock`, or $KOMACHO_TRUST_CLOCK, confirms a clock that is far from the last event's.
        """
        self._application = LedgerApplication.at(location_of(location))
        self.actor = actor_of(actor)
        self._progress, self._trust_clock = progress, trust_clock

    @property
    def _session(self) -> Session:
        return Session(self._application, self.actor, self._progress, Asking(), self._trust_clock)

    def _asking(self, order: Callable[[], Order]) -> Session:
        """For a command that may have to wait for an approver."""
        return replace(self._session, oversight=Asking(order))

    def __repr__(self) -> str:
        return f"Ledger({self.location!r})"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        self._application.close()

    def acting_as(self, actor: str, *, trust_clock: bool = False) -> Self:
        """The same ledger and connections, with another name on what is recorded."""
        other = copy.copy(self)
        other.actor = stated(actor, "actor")
        other._trust_clock = self._trust_clock or trust_clock
        return other

    @property
    def location(self) -> str:
        """The file's path, or the URL without its password."""
        return self._application.store.database.name

    def exists(self) -> bool:
        return self._application.store.exists()

    def is_demo(self) -> bool:
        """Whether `komacho demo` made it. Only such a ledger has made-up times of recording."""
        return self.exists() and is_demo(self._application.store.ledger_id)

    def position(self, as_of: AsOf = None) -> int:
        """Of the last event, now or at an earlier time."""
        return position_of(self._session.reader(), as_of)

    # Facts

    def import_files(
        self,
        *paths: FilePath,
        reason: str = "import",
        dry_run: bool = False,
        encoding: str | None = None,
        time_label: Literal["start", "end"] | None = None,
        again: bool = False,
        interval: int | None = None,
        imbalance_tax: Literal["included", "excluded"] | None = None,
        skip_empty: bool = False,
        keep_originals: bool = True,
        restore_undone: bool = False,
    ) -> Imported:
        """Records files, folders and zips, all or nothing. Creates the ledger if there is none.

        A file that was imported before records nothing, unless `again`. `interval` is the minutes to a value,
        where that is not 30. `skip_empty` leaves a gap for an empty value. Each file is kept in the ledger, or
        without `keep_originals` only its hash. With `restore_undone`, a file whose import was undone counts as new.
        """
        options = Options(encoding, time_label, interval, imbalance_tax, skip_empty)
        choices = {**asdict(options), "again": again, "restore_undone": restore_undone}
        session = self._asking(lambda: Order(action="import", options=choices))
        return commands.importing.import_files(
            session, paths, reason, dry_run, options, again, keep_originals, restore_undone
        )

    def imports(
        self, *, contracts: Sequence[str] | None = None, before: int | None = None, limit: int = 50
    ) -> queries.imports.past.Imports:
        """Newest first, from before a position. With `contracts`, only what is theirs or is published."""
        return queries.imports.past.imports(self._session, contracts, before, limit)

    def imported(
        self,
        position: int,
        *,
        contracts: Sequence[str] | None = None,
        change: Change | None = None,
        skip: int = 0,
        limit: int = 100,
    ) -> queries.imports.past.ImportInFull:
        """The command that recorded this position: who, when, why, its files, and a page of old and new values."""
        return queries.imports.past.imported(self._session, position, contracts, change, skip, limit)

    def mappings(self) -> list[ListedMapping]:
        """Those that are remembered. A mapping file with `remember = true` adds or replaces one."""
        return queries.imports.mappings.mappings(self._session)

    def forget_mapping(self, name: str, *, reason: str = "forget") -> RememberedMapping:
        """Later tables are not read by it. What it has read stays."""
        return commands.intake.mappings.forget(self._session, name, reason)

    def tables(self, *, contracts: Collection[str] | None = None) -> queries.tables.usage.Tables:
        """Every kind of table, and the units, contracts or areas for which these contracts (default: all) read it."""
        return queries.tables.usage.tables(self._session, contracts)

    def records(
        self,
        kind: str,
        *,
        contracts: Collection[str] | None = None,
        subject: str | None = None,
        months: str | None = None,
        day: Day | None = None,
        positions: Collection[int] | None = None,
        limit: int | None = None,
        as_of: AsOf = None,
    ) -> Records:
        """The rows that stand in a kind of table. `subject` is a unit, contract, area or document."""
        return queries.tables.records.records(
            self._session, kind, contracts, subject, months, day, positions, limit, as_of
        )

    def gaps(self, contract: str, month: str, *, as_of: AsOf = None) -> Gaps:
        """All that a month lacks, with what it may turn out to need once that is filled."""
        return queries.tables.gaps.gaps(self._session.facts(as_of), contract, month)

    def gap_sheet(
        self,
        contract: str,
        month: str,
        *,
        kind: str | None = None,
        subject: str | None = None,
        lang: Lang = "ja",
        as_of: AsOf = None,
    ) -> bytes:
        """A workbook with the missing keys. It imports as it is, with whichever values were typed."""
        return queries.tables.gaps.gap_sheet(self._session.facts(as_of), contract, month, kind, subject, lang)

    def baseline(
        self,
        contract: str,
        months: str,
        *,
        unit: str | None = None,
        same_day_adjustment: bool = False,
        dry_run: bool = False,
    ) -> commands.baselines.Baselined:
        """Records a High 4 of 5 baseline for each dispatch of the contract's DR units."""
        return commands.baselines.record(self._session, contract, months, unit, same_day_adjustment, dry_run)

    def forms(self, *, as_of: AsOf = None) -> list[ListedForm]:
        """The built-in forms, and those that were imported."""
        return queries.forms.forms(self._session, as_of)

    def form(self, name: str, *, against: str | None = None, as_of: AsOf = None) -> FullForm:
        """In full and ready to copy, with what differs from the form `against`. A built-in one needs no ledger."""
        return queries.forms.form(self._session, name, against, as_of)

    def contract_list(self, *, as_of: AsOf = None) -> list[ListedContract]:
        """Each contract with its form, parties and term."""
        return queries.contracts.contract_list(self._session, as_of)

    def contract(self, contract: str, *, on: Day | None = None, as_of: AsOf = None) -> ContractSheet:
        """Its terms in words, as they stand `on` a day (default: its day nearest today), and its history."""
        return queries.contracts.contract_sheet(self._session, contract, on, as_of)

    # The month

    def contracts(self, *, as_of: AsOf = None) -> list[str]:
        return contract_ids(self._session.facts(as_of)) if self.exists() else []

    def status(self, *contracts: str, as_of: AsOf = None) -> Status:
        """Where each month stands, of the named contracts or of all."""
        return queries.status.status(self._session, contracts, as_of)

    def statement(self, contract: str, months: str, *, as_of: AsOf = None) -> Statements:
        """Computes, and records nothing. A month with a gap comes back incomplete."""
        return queries.charges.statement(self._session.facts(as_of), contract, months)

    def prices(self, contract: str, months: str, *, as_of: AsOf = None) -> UnitPrices:
        """A wholesale contract's unit prices, with their workings."""
        return queries.charges.prices(self._session.facts(as_of), contract, months)

    def issue(
        self,
        contract: str,
        months: str,
        *,
        on: Day,
        category: str | None = None,
        dry_run: bool = False,
        unchanged_since: int | None = None,
    ) -> Issued:
        """Numbers and records the documents. `unchanged_since` refuses if their facts changed after that position."""
        session = self._asking(
            lambda: Order(action="issue", contracts=(contract,), months=months, category=category, on=day_of(on))
        )
        return commands.settling.issue(session, contract, months, on, category, dry_run, unchanged_since)

    def recalc(
        self, contract: str, *, on: Day, reason: str, dry_run: bool = False, unchanged_since: int | None = None
    ) -> Reissued:
        """Re-issues each issued document whose lines changed, and records what changed them."""
        session = self._asking(lambda: Order(action="recalc", contracts=(contract,), on=day_of(on)))
        return commands.settling.recalc(session, [contract], on, reason, dry_run, unchanged_since)

    def recalc_all(
        self,
        *,
        on: Day,
        reason: str,
        dry_run: bool = False,
        workers: int | None = 1,
        scheduler: str | None = None,
        unchanged_since: int | None = None,
    ) -> Reissued:
        """The workers find the stale contracts. Those are then recalculated here, under the lock, all or nothing."""
        session = self._asking(lambda: Order(action="recalc", on=day_of(on)))
        return commands.settling.recalc_all(session, on, reason, dry_run, workers, scheduler, unchanged_since)

    # Mending

    def cancel(self, number: str, *, on: Day, reason: str, dry_run: bool = False) -> Cancelled:
        """Withdraws a document. The one that it replaced stands again, or else its category can be issued again."""
        session = self._asking(lambda: Order(action="cancel", numbers=(number,), on=day_of(on)))
        return commands.mending.cancel(session, number, on, reason, dry_run)

    def reissue(self, *numbers: str, on: Day, reason: str, dry_run: bool = False) -> Reissued:
        """Re-issues those whose parties or kind the terms no longer give. Amounts and due dates stay."""
        session = self._asking(lambda: Order(action="reissue", numbers=numbers, on=day_of(on)))
        return commands.mending.reissue(session, numbers, on, reason, dry_run)

    def undo(self, position: int, *, reason: str, dry_run: bool = False) -> Imported:
        """Takes back the command that recorded this position, if it recorded facts, terms or cash."""
        session = self._asking(lambda: Order(action="undo", undoes=position))
        return commands.undoing.undo(session, position, reason, dry_run)

    # A second pair of eyes

    def require_approval(self, required: bool = True, *, reason: str = "approvals") -> Approvals:
        """From now on issues, mendings, transfer files and changes of a bank account raise `Waiting`, as does
        switching this off again. Creates the ledger if there is none.
        """
        commands.approvals.deciding.require_approval(self._session, required, reason)
        return self.approvals()

    def approvals(self, contract: str | None = None, *, limit: int | None = 50) -> Approvals:
        """The setting, every request that waits, and the last `limit` others. Of a contract, only its part."""
        return queries.approvals.approvals(self._session, contract, limit)

    def approval(self, request: str) -> Request:
        return queries.approvals.approval(self._session, request)

    def decide(self, request: str, outcome: Literal["approved", "rejected", "withdrawn"], *, note: str = "") -> Request:
        """An approval carries the request out, exactly as it was shown or not at all. Only its maker withdraws one."""
        return commands.approvals.deciding.decide(self._session, request, outcome, note)

    # What was recorded

    def log(
        self,
        *,
        contract: str | None = None,
        unit: str | None = None,
        kind: str | None = None,
        months: str | None = None,
        since: AsOf = None,
        until: AsOf = None,
        position: int | None = None,
        limit: int = 50,
        data: bool = False,
    ) -> Log:
        """The latest `limit` events that match. `since` and `until` bound their recording, inclusively."""
        return queries.history.log(self._session, contract, unit, kind, months, since, until, position, limit, data)

    def follow(self, after: int = 0, *, kinds: Sequence[str] = (), limit: int = 500) -> Followed:
        """The next events after a position, at most 500 at a time, for a program that keeps up with the ledger."""
        return queries.history.follow(self._session, after, kinds, limit)

    def source(
        self, reference: int | str, out: FilePath | None = None, *, contracts: Collection[str] | None = None
    ) -> SourceFile:
        """The imported file with a SHA-256, or behind the event at a position. `out`, a new file or a folder, gets it.

        With `contracts`, it is refused unless all of it is about them, or is published.
        """
        return queries.originals.source(self._session, reference, out, contracts)

    def revisions(self, contract: str) -> list[Revision]:
        """Each command that recorded something about the contract, its units or its documents, oldest first."""
        return queries.history.revisions(self._session, contract)

    def moments(self, *contracts: str, months: str | None = None, as_of: AsOf = None, limit: int = 40) -> Moments:
        """The last `limit` issues and cancellations, and before and after the last `limit` imports. Names `as_of` too.

        `months` leaves out the documents of other months.
        """
        return queries.moments.moments(self._session, contracts, months, as_of, limit)

    def last_change(self, contract: str) -> int:
        """The position since which nothing was recorded that could bear on the contract."""
        return queries.history.last_change(self._session, contract)

    # Why

    def explain(
        self,
        subject: str,
        month: str | None = None,
        *,
        category: str | None = None,
        charge: str | None = None,
        unit: str | None = None,
        day: Day | None = None,
        slot: int | None = None,
        depth: int | None = 2,
        as_of: AsOf = None,
    ) -> Explanation:
        """Of a contract's month, or of a document by its number alone, as it was computed at its issue.

        `depth` counts levels below each document, or below the unit, day or slot that is asked for. None: all.
        """
        focus = Focus(unit and fold_id(unit), None if day is None else day_of(day), slot)
        return queries.explanations.explain(self._session, subject, month, category, charge, focus, depth, as_of)

    def profile(self, contract: str, month: str, *, unit: str | None = None, as_of: AsOf = None) -> Profile:
        """One unit's month slot by slot: plan, meter, dispatches, outages, yen and gaps."""
        return queries.explanations.profile(self._session.facts(as_of), contract, month, unit and fold_id(unit))

    def diff(self, contract: str, months: str, *, since: AsOf = None, to: AsOf = None) -> Diff:
        """What changed from the position `since`, or else from the issued documents, and which facts moved each yen."""
        return queries.comparisons.diff(self._session, contract, months, since, to)

    def what_if(
        self,
        contract: str,
        months: str,
        *paths: FilePath,
        readings: Mapping[str, str] | None = None,
        encoding: str | None = None,
        time_label: Literal["start", "end"] | None = None,
        interval: int | None = None,
        imbalance_tax: Literal["included", "excluded"] | None = None,
        skip_empty: bool = False,
    ) -> WhatIf:
        """The statements with more files or other readings laid over the ledger. Nothing is recorded."""
        options = Options(encoding, time_label, interval, imbalance_tax, skip_empty)
        return commands.what_if.what_if(self._session, contract, months, paths, dict(readings or {}), options)

    def readings(self, contract: str, months: str | None = None, *, as_of: AsOf = None) -> Readings:
        """Each reading of the contract, with what its alternative is worth over the months (default: the term)."""
        return queries.comparisons.readings(self._session.facts(as_of), contract, months)

    def reconcile(
        self, contract: str, path: FilePath, *, months: str | None = None, as_of: AsOf = None
    ) -> Reconciliation:
        """Holds the counterparty's statement against ours. `months` leaves out the file's other months."""
        return queries.comparisons.reconcile_with(self._session.facts(as_of), contract, path, months)

    def dispute(
        self,
        contract: str,
        month: str,
        step: Literal["opened", "answered", "closed"],
        *,
        note: str,
        on: Day | None = None,
        claimed_yen: int | None = None,
    ) -> Dispute:
        """Records one step of the dispute over a month."""
        return commands.disputes.record_dispute(self._session, contract, month, step, note, on, claimed_yen)

    def disputes(self, contract: str | None = None) -> list[Dispute]:
        return queries.comparisons.disputes(self._session.facts(), contract)

    # Documents

    def document(self, number: str) -> DocumentIssued:
        return document_of(self._session.reader(), number)

    def render(self, number: str, *, format: Format = "pdf") -> bytes:
        """An issued document. It always gives the same bytes."""
        return queries.documents.render(self._session, number, format)

    def draft(
        self,
        contract: str,
        month: str,
        *,
        category: str | None = None,
        payer: str | None = None,
        on: Day | None = None,
        format: Format = "pdf",
    ) -> bytes:
        """One document as an issue would give it, dated `on` (default: today). Nothing is recorded."""
        return commands.drafting.draft(self._session, contract, month, category, payer, on, format)

    def render_months(
        self,
        contract: str | None,
        months: str,
        out: FilePath,
        *,
        format: Format = "pdf",
        draft: bool = False,
        on: Day | None = None,
    ) -> list[Path]:
        """Into a folder: the documents that stand, of one contract or all, or drafts of the rest, dated `on`."""
        papers = (
            commands.settling.drafts(self._session, contract, months, on)
            if draft
            else queries.documents.standing(self._session, contract, months)
        )
        return queries.documents.write_papers(papers, Path(out), format)

    def search(
        self,
        *,
        contracts: Collection[str] | None = None,
        months: str | None = None,
        issued_from: Day | None = None,
        issued_to: Day | None = None,
        min_yen: int | None = None,
        max_yen: int | None = None,
        counterparty: str | None = None,
        as_of: AsOf = None,
    ) -> list[Found]:
        """Documents that meet every condition given, replaced ones too. Ranges include their ends."""
        days = optional_day(issued_from), optional_day(issued_to)
        return queries.documents.search(self._session, contracts, months, days, (min_yen, max_yen), counterparty, as_of)

    # Cash

    def record_step(
        self, number: str, step: StepName, *, on: Day, note: str | None = None, dry_run: bool = False
    ) -> DocumentLife:
        """A notice, objection, agreement or claim, or an agreed `due` date. Recording one again corrects its date."""
        return commands.cash.record_step(self._session, number, step, on, note, dry_run)

    def pay(
        self,
        number: str,
        *,
        on: Day,
        yen: int | None = None,
        payment_id: str | None = None,
        refund: bool = False,
        principal_first: bool = False,
        dry_run: bool = False,
    ) -> DocumentLife:
        """Without `yen`, all that is owed on that day, with interest. An overpayment stays as a credit.

        The same `payment_id` with the same figures records nothing, so a call can be repeated safely.
        An odd amount or date, or a payment like an earlier one, is recorded with a notice.
        """
        return commands.cash.pay(self._session, number, on, yen, payment_id, refund, principal_first, dry_run)

    def set_off(
        self, number: str, against: str, *, on: Day, yen: int | None = None, dry_run: bool = False
    ) -> DocumentLife:
        """The operator's claim `number` against its debt. Without `yen`, as much as is allowed."""
        return commands.cash.set_off(self._session, number, against, on, yen, dry_run)

    def set_offs(self, *contracts: str, on: Day | None = None, number: str | None = None) -> list[PossibleSetOff]:
        """What can be set off on a day (default: today): each claim with a few debts, or all pairs with `number`."""
        return queries.receivables.set_offs_on(self._session, contracts, day_of(on), number)

    def carry(self, number: str, to: str, *, on: Day, yen: int | None = None, dry_run: bool = False) -> DocumentLife:
        """Moves an open amount, or a credit (negative), into the payment of another document."""
        return commands.cash.carry(self._session, number, to, on, yen, dry_run)

    def waive(
        self,
        number: str,
        *,
        on: Day,
        reason: str,
        yen: int | None = None,
        principal: bool = False,
        dry_run: bool = False,
    ) -> DocumentLife:
        """Gives up interest, by default all so far. With `principal`, writes off a rest, by default all of it."""
        return commands.cash.waive(self._session, number, on, reason, yen, principal, dry_run)

    def bank(
        self, *paths: FilePath, account: str | None = None, dry_run: bool = False, keep_originals: bool = True
    ) -> Banked:
        """Records statements' lines, each once, and the payments that they clearly are."""
        return commands.bank.record_statements(self._session, paths, account, dry_run, keep_originals)

    def open_lines(self) -> list[OpenLine]:
        """Statement lines that are matched to nothing yet, each with its candidates."""
        reader = self._session.reader()
        return queries.bank.open_lines(reader.facts(), reader)

    def match(self, line: str, *numbers: str, remember: bool = True, dry_run: bool = False) -> Banked:
        """Says which documents a line pays, in place of any earlier match. With none, it is no payment of ours.

        `remember` confirms the line's name as the counterparty's, for later statements.
        """
        return commands.bank.match(self._session, line, numbers, remember, dry_run)

    def reopen_line(self, line: str, *, dry_run: bool = False) -> Banked:
        """Takes back a line's match, or its dismissal, so that it waits again."""
        return commands.bank.reopen(self._session, line, dry_run)

    def dismiss_lines(self, *lines: str, dry_run: bool = False) -> Banked:
        """Says of waiting lines that they pay no document. A line that is matched is refused."""
        return commands.bank.dismiss(self._session, lines, dry_run)

    def bank_book(self) -> BankBook:
        """Every statement line with what became of it, and the statements that were recorded."""
        return queries.bank_book.bank_book(self._session.reader())

    def bank_line(self, line: str) -> LineChoices:
        """One line, with every document that it could pay."""
        return queries.bank_book.line_choices(self._session.reader(), line)

    def parties(self, *contracts: str) -> list[KnownParty]:
        """Of the named contracts or of all, with their roles and bank accounts."""
        return queries.parties.parties_of(self._session.facts(), contracts) if self.exists() else []

    def life(self, number: str, *, on: Day | None = None) -> DocumentLife:
        """A document's steps, payments and interest up to a day (default: today, or its last movement if later)."""
        return queries.receivables.document_life(self._session, number, optional_day(on))

    def balance(self, *contracts: str, on: Day | None = None, counterparty: str | None = None) -> Balance:
        """What is owed, overdue and run up in interest at the end of a day (default: today)."""
        return queries.receivables.balance_on(self._session, contracts, day_of(on), counterparty)

    def deadlines(self, *contracts: str, start: Day | None = None, weeks: int = 4) -> list[Deadline]:
        """Prices, notices, claims and payments from a day (default: today) on, and payments already overdue."""
        return queries.receivables.deadlines_from(self._session, contracts, day_of(start), weeks)

    def transfer_file(
        self, payer: str, out: FilePath, *contracts: str, on: Day, due_by: Day | None = None, dry_run: bool = False
    ) -> TransferFile:
        """A 全銀 file that pays, `on`, what `payer` owes by `due_by` (default: that day). It records no payment.

        A dry run writes no file.
        """
        return commands.approvals.transfers.transfer_file(
            self._session, payer, Path(out), contracts, day_of(on), day_of(due_by or on), dry_run
        )

    def journal(
        self,
        party: str,
        *contracts: str,
        start: Day | None = None,
        end: Day | None = None,
        accounts: Mapping[str, str] | None = None,
    ) -> Journal:
        """Double-entry bookings in the books of `party`, a role or a name, through `end` (default: today)."""
        entries = queries.books.journal_entries(self._session, party, contracts, optional_day(start), day_of(end))
        return queries.books.journal(entries, queries.books.own_names(self._session, party, accounts))

    def journal_file(
        self,
        party: str,
        *contracts: str,
        format: JournalFormat = "plain",
        start: Day | None = None,
        end: Day | None = None,
        accounts: Mapping[str, str] | None = None,
        encoding: Encoding = "utf-8",
        lang: Lang = "ja",
    ) -> bytes:
        """The same bookings as a CSV, plain or for an accounting package."""
        entries = queries.books.journal_entries(self._session, party, contracts, optional_day(start), day_of(end))
        return queries.books.journal_file(
            entries, queries.books.own_names(self._session, party, accounts), format, encoding, lang
        )

    def account_names(self, party: str) -> AccountNames:
        """What the journals of `party` call each account and tax category."""
        return queries.books.names_of(self._session.facts(), party)

    def name_accounts(self, party: str, accounts: Mapping[str, str]) -> AccountNames:
        """Remembers these names for the journals of `party`. An empty one goes back to the usual name."""
        return commands.account_names.name_accounts(self._session, party, accounts)

    def settlement_notice(self, contract: str, month: str, *, on: Day | None = None) -> SettlementNotice:
        """精算額通知書 of a form that is paid as one sum. By default as on the day of the month's last issue."""
        return queries.settlement_notices.notice_of(self._session, contract, month, None if on is None else day_of(on))

    def render_settlement_notice(self, contract: str, month: str, *, on: Day | None = None) -> bytes:
        return queries.settlement_notices.notice_pdf(self._session, contract, month, None if on is None else day_of(on))

    def aged(self, *contracts: str, on: Day | None = None, payee: str | None = None) -> Aged:
        """What is open at the end of a day, by age. `payee`, a role or a name, keeps only its receivables."""
        return queries.books.aged_on(self._session, contracts, day_of(on), payee)

    # The tender

    def auctions(self) -> list[str]:
        return self._session.facts().standing_subjects(Auction) if self.exists() else []

    def auction(
        self, auction: str, *, on: Day | None = None, dry_run: bool = False, unchanged_since: int | None = None
    ) -> AuctionResult:
        """Clears a round and records the result, if it is new, as notified `on` (default: today)."""
        return commands.auctions.clear(self._session, auction, on, dry_run, unchanged_since)

    def auction_round(self, auction: str, *, as_of: AsOf = None) -> RoundSheet:
        """A round's terms in words and its bids, with its result if it is cleared."""
        return queries.rounds.round_sheet(self._session, auction, as_of)

    def auction_result(self, auction: str, *, as_of: AsOf = None) -> AuctionResult:
        return queries.rounds.result_of(self._session, auction, as_of)

    def settle_awards(
        self,
        auction: str,
        outcome: Outcome,
        *bids: str,
        on: Day,
        contract: str | None = None,
        formula: int | None = None,
        dry_run: bool = False,
        unchanged_since: int | None = None,
    ) -> AuctionResult:
        """Of the named bids, or of all that are still open.

        A `confirmed` award becomes a contract, a `lapsed` one a contract not concluded with its damages, and one
        `released` for unavoidable reasons costs nothing. `formula` serves the bids that gave none.
        """
        return commands.auctions.settle_awards(
            self._session, auction, outcome, bids, on, contract, formula, dry_run, unchanged_since
        )

    # Proof

    def public_key(self, *, key_file: FilePath | None = None) -> PublicKey:
        """Of the signing key: `key_file`, $KOMACHO_KEY, or one in the user's settings folder, made on first use."""
        return commands.evidence.public_key(key_file)

    def checkpoint(
        self, out: FilePath | None = None, *, key_file: FilePath | None = None, request: FilePath | None = None
    ) -> Checkpoint:
        """Signs where the chain stands, and records nothing. `request` is a file for a time-stamping authority."""
        return commands.evidence.checkpoint(self._session, out, key_file, request)

    def record_stamp(
        self,
        reply: FilePath,
        *,
        checkpoint: FilePath | None = None,
        tsa_roots: Sequence[FilePath] = (),
        key_file: FilePath | None = None,
    ) -> Stamped:
        """Records an authority's RFC 3161 reply, once. `checkpoint` is needed only if another tool made the request."""
        return commands.stamping.record_reply(self._session, reply, checkpoint, tsa_roots, key_file)

    def fetch_stamp(
        self,
        url: str,
        out: FilePath | None = None,
        *,
        tsa_roots: Sequence[FilePath] = (),
        key_file: FilePath | None = None,
    ) -> Stamped:
        """Signs a checkpoint, sends its hash to the authority at `url`, and records the reply."""
        return commands.stamping.ask_authority(self._session, url, out, tsa_roots, key_file)

    def time_stamps(self) -> list[TimeStamp]:
        """As they were recorded, oldest first. `verify` checks them."""
        return queries.evidence.time_stamps(self._session)

    def export(
        self,
        contract: str,
        months: str,
        out: FilePath,
        *,
        key_file: FilePath | None = None,
        reason: str = "export",
        sources: Sources = "none",
    ) -> Bundle:
        """Writes a bundle that an outsider can authenticate and recompute, and records that it was written.

        `sources` encloses imported files: `own` those that hold nothing of another contract, `all` the rest too.
        """
        return commands.evidence.export(self._session, contract, months, out, key_file, reason, sources)

    def export_several(
        self,
        contracts: Sequence[str],
        months: str,
        out: FilePath,
        *,
        key_file: FilePath | None = None,
        reason: str = "export",
        sources: Sources = "none",
    ) -> Bundles:
        """One signed zip with an index and a bundle for each contract. With none named, all that have those months."""
        return commands.evidence.export_several(self._session, contracts, months, out, key_file, reason, sources)

    def exports(self, *contracts: str) -> list[PastExport]:
        """Of the named contracts or of all, oldest first."""
        return queries.evidence.exports(self._session, contracts)

    def verify(
        self, *checkpoints: FilePath, key: FilePath | None = None, tsa_roots: Sequence[FilePath] = ()
    ) -> Verified:
        """Checks the chain, the read tables, the originals, each checkpoint and time stamp, and every issued document.

        `tsa_roots` are the certificates of those whose time stamps are believed.
        """
        return commands.integrity.verify(self._session, checkpoints, key, tsa_roots)

    def replay(self, *, workers: int | None = 1, scheduler: str | None = None) -> Replayed:
        """Checks the chain, rebuilds the read tables from the events alone, and computes every month.

        `workers=None` takes as many processes as pay. More than one needs the usual `if __name__ == "__main__"`.
        """
        return commands.integrity.replay(self._session, workers, scheduler)

    def copy(self, to: FilePath) -> Copied:
        """To a new SQLite file or an empty PostgreSQL database, with every hash. Others may go on writing meanwhile."""
        return commands.integrity.copy(self._session, to)

    def backup(self, to: FilePath) -> Copied:
        """A copy in an SQLite file, which is a ledger like any other."""
        return commands.integrity.backup(self._session, to)
