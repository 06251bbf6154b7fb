"""The terms that a contract should have after an amendment, a correction or a withdrawal that was typed."""

from dataclasses import dataclass
from datetime import date, timedelta

from adapters.files.clauses.rows import term_changes
from domain.basics.messages import Message, Refusal
from domain.settlement.terms import Terms
from komacho.queries.contract_history import as_amended
from komacho.queries.contracts import ContractSheet
from komacho.web.contracts.typed.files import FIRST, Files, Versions, carried_on, files_for, in_force, versions_of
from komacho.web.contracts.typed.filling import Stated
from komacho.web.contracts.typed.merging import Merge

_DIFFERENCES_TOLD = 10


def _terms_on(sheet: ContractSheet, day: date) -> Terms:
    begun = [each.terms for each in sheet.versions if (each.effective_from or FIRST) <= day]
    return as_amended(begun[0], begun[-1], sheet.fixed)


@dataclass(frozen=True)
class Changing:
    """The form showed the terms from `start`, as they were in `opened`. Others may have changed them since."""

    opened: ContractSheet
    start: date
    now: ContractSheet
    # Whether the later amendments take the change too.
    carry: bool

    def amendment(self, typed: Stated, day: date) -> Files:
        standing = versions_of(self.now)
        if day in standing:
            raise Refusal(Message("typed.amendment_exists", key="effective_from", day=day))
        new = self._made_in_terms_of(day, typed)
        if new == in_force(standing, day):
            raise Refusal(Message("typed.nothing_changed"))
        return self._files(self._with(standing, day, new))

    def correction(self, typed: Stated, day: date) -> Files:
        """Another `day` moves the amendment."""
        standing = self._standing()
        wanted = self._with(standing, self.start, self._made_in_terms_of(self.start, typed))
        if day != self.start:
            if any(min(day, self.start) <= other <= max(day, self.start) for other in standing.keys() - {self.start}):
                raise Refusal(Message("typed.moved_past_another", key="effective_from"))
            wanted[day] = wanted.pop(self.start)
        return self._files(wanted)

    def withdrawal(self) -> Files:
        standing = self._standing()
        wanted = self._with(standing, self.start, in_force(standing, self.start - timedelta(days=1)))
        del wanted[self.start]
        return self._files(wanted)

    def _standing(self) -> Versions:
        standing = versions_of(self.now)
        if self.start not in standing:
            raise Refusal(Message("typed.no_amendment", day=self.start))
        return standing

    def _made_in_terms_of(self, day: date, typed: Stated) -> Stated:
        """Only what the clerk changed is changed, in the terms that stand on that day now."""
        merge = Merge(versions_of(self.opened)[self.start], typed, in_force(versions_of(self.now), day))
        if merge.has_clash:
            changes = term_changes(_terms_on(self.opened, self.start), _terms_on(self.now, day))
            told = (Message("typed.differs", item=each.title, old=each.old, new=each.new) for each in changes)
            raise Refusal(Message("typed.clash"), *list(told)[:_DIFFERENCES_TOLD])
        return merge.stated

    def _with(self, standing: Versions, day: date, new: Stated) -> Versions:
        later = carried_on(standing, day, in_force(standing, day), new) if self.carry else {}
        return {**standing, day: new, **later}

    def _files(self, wanted: Versions) -> Files:
        files = files_for(self.now, wanted)
        if not files:
            raise Refusal(Message("typed.nothing_changed"))
        return files
