"""With approvals on, nobody issues, mends, pays or changes an account alone."""

import io
import zipfile
from pathlib import Path

import pytest

from adapters.accounts import Accounts
from komacho import Waiting
from komacho.web.site import Site
from tests.given import JULY_CORRECTION, kansai_files, meter, refusal
from tests.komacho.test_web import signed_in, token
from tests.scriptless import browser_on

CONTRACT = kansai_files()["contract.toml"]
# The provider's, which comes first.
OTHER_ACCOUNT = CONTRACT.replace("0012345", "7654321", 1)


@pytest.fixture
def clerk(kansai):
    kansai.issue("K1", "2024-07", on="2024-09-13")
    kansai.require_approval()
    return kansai


@pytest.fixture
def approver(clerk):
    return clerk.acting_as("shonin")


def asked(action, *arguments, **more):
    with pytest.raises(Waiting) as waiting:
        action(*arguments, **more)
    return waiting.value.request


def numbers(ledger):
    return [each.number for each in ledger.search()]


def test_an_issue_waits_and_then_is_what_it_would_have_been(filled):
    filled.require_approval()
    before, expected = numbers(filled), filled.issue("K1", "2024-08", on="2024-10-11", dry_run=True).issued
    request = asked(filled.issue, "K1", "2024-08", on="2024-10-11")
    assert numbers(filled) == before and asked(filled.issue, "K1", "2024-08", on="2024-10-11") == request
    decided = filled.acting_as("shonin").decide(request, "approved")
    assert decided.numbers == ("INV-000004", "INV-000005", "INV-000006")
    assert [(filled.document(each).total, str(filled.document(each).on)) for each in decided.numbers] == [
        (each.total, "2024-10-11") for each in expected
    ]
    assert filled.log(kind="document", limit=1).events[0].actor == "clerk"
    assert (decided.asked_by, decided.decided_by) == ("clerk", "shonin") and filled.verify().ok


def test_nobody_decides_their_own_request_and_none_is_decided_twice(clerk, approver):
    request = asked(clerk.cancel, "INV-000001", on="2024-09-14", reason="wrong")
    for name in "clerk", "ＣＬＥＲＫ":
        assert "another person" in refusal(clerk.acting_as(name).decide, request, "approved")
    assert "Only clerk" in refusal(approver.decide, request, "withdrawn")
    assert "note" in refusal(approver.decide, request, "rejected")
    assert approver.decide(request, "rejected", note="it is right").state == "rejected"
    assert "no longer waiting" in refusal(approver.decide, request, "approved")
    assert not any(each.cancelled_on for each in clerk.search())
    again = asked(clerk.cancel, "INV-000001", on="2024-09-14", reason="wrong")
    assert again != request and clerk.decide(again, "withdrawn").state == "withdrawn"


def test_a_request_whose_figures_have_moved_cannot_be_approved(clerk, approver, files):
    clerk.import_files(files(JULY_CORRECTION))
    request = asked(clerk.recalc, "K1", on="2024-10-01", reason="meter")
    clerk.import_files(files({"meter.csv": meter(5900)}))
    position = clerk.position()
    assert "has changed since" in refusal(approver.decide, request, "approved") and clerk.position() == position


def test_a_recalculation_of_all_a_reissue_and_a_cancellation_wait_too(clerk, approver, files):
    clerk.import_files(files(JULY_CORRECTION))
    recalculated = approver.decide(asked(clerk.recalc_all, on="2024-10-01", reason="meter"), "approved").numbers
    assert [clerk.document(each).replaces for each in recalculated] == ["INV-000002", "INV-000003"]
    clerk.import_files(files({"contract.toml": CONTRACT.replace("例示発電", "例示電力")}))
    (mended,) = approver.decide(asked(clerk.reissue, "INV-000001", on="2024-10-02", reason="name"), "approved").numbers
    approver.decide(asked(clerk.cancel, mended, on="2024-10-03", reason="too soon"), "approved")
    assert [each.number for each in clerk.search() if each.cancelled_on] == [mended]


@pytest.mark.parametrize("top", ["", "effective_from = 2024-08-01\n"])
def test_an_import_that_changes_a_bank_account_waits_whole_and_so_does_its_undoing(top, clerk, approver, files):
    def printed():
        draft = clerk.draft("K1", "2024-08", category="capacity", on="2024-10-11", format="xlsx")
        return zipfile.ZipFile(io.BytesIO(draft)).read("xl/worksheets/sheet1.xml").decode()

    folder = files({"contract.toml": top + OTHER_ACCOUNT, **JULY_CORRECTION})
    assert "have to be kept" in refusal(clerk.import_files, folder, keep_originals=False)
    request = asked(clerk.import_files, folder, reason="new account")
    (change,) = clerk.approval(request).proposals[0].accounts
    assert (change.role, change.old.account["account_number"], change.new.account["account_number"]) == (
        "provider",
        "0012345",
        "7654321",
    )
    assert "7654321" not in printed() and not clerk.diff("K1", "2024-07").difference
    approver.decide(request, "approved")
    recorded = clerk.log(kind="meter", limit=1).events[0]
    assert "7654321" in printed() and clerk.diff("K1", "2024-07").difference
    assert (recorded.file, recorded.actor, recorded.reason) == (f"{folder.name}/meter.csv", "clerk", "new account")
    approver.decide(asked(clerk.undo, recorded.position, reason="a fraud"), "approved")
    assert "7654321" not in printed() and clerk.verify().ok


def test_a_contract_that_is_undone_and_entered_anew_with_another_account_waits(kansai, files):
    kansai.require_approval()
    kansai.undo(1, reason="start again")
    assert asked(kansai.import_files, files({"contract.toml": OTHER_ACCOUNT})) == "REQ-1"


def test_other_work_does_not_wait(clerk, files):
    assert clerk.import_files(files(kansai_files("K2", "GT2")), files(JULY_CORRECTION)).recorded
    assert clerk.pay("INV-000001", on="2024-09-30").balance.owed == 0
    assert not clerk.approvals().requests


def test_a_transfer_file_is_written_only_as_it_was_approved(clerk, approver, files):
    def transfer(**more):
        return clerk.transfer_file("operator", "bank.txt", on="2024-10-31", **more)

    request = asked(transfer)
    assert not Path("bank.txt").exists()
    approver.decide(request, "approved")
    assert transfer().total == transfer(dry_run=True).total and b"0012345" in Path("bank.txt").read_bytes()
    approver.decide(asked(clerk.import_files, files({"contract.toml": OTHER_ACCOUNT})), "approved")
    assert asked(transfer) != request and b"7654321" not in Path("bank.txt").read_bytes()


def test_switching_approvals_off_needs_an_approval_and_no_undo_does_it(clerk, approver):
    assert "cannot be undone" in refusal(clerk.undo, clerk.position(), reason="quietly")
    request = asked(clerk.require_approval, False)
    assert clerk.approvals().required
    approver.decide(request, "approved")
    assert clerk.issue("K1", "2024-08", on="2024-10-11").issued


def test_a_command_that_waits_ends_with_status_3_and_another_actor_approves_it(clerk, cli):
    ran = cli("issue", "K1", "2024-08", "--on", "2024-10-11", "--ledger", "ledger-0.db", "--json", "--actor", "keiri")
    assert (ran.status, ran.json["request"]) == (3, "REQ-1")
    assert "普通 0012345" in cli("approval", "show", "req-1", "--ledger", "ledger-0.db", "--lang", "ja").out
    assert "INV-000006" in cli("approval", "approve", "REQ-1", "--ledger", "ledger-0.db", "--actor", "shonin").out


def test_on_the_pages_a_rejection_reaches_whoever_asked_and_the_api_answers_202(clerk, tmp_path, monkeypatch):
    monkeypatch.setattr("adapters.accounts._COST", (16, 8, 1))
    with Site(clerk, Accounts(tmp_path / "accounts.json")) as site:
        asking, deciding = signed_in(site, "clerk"), signed_in(site, "approver")
        answer = asking.post("/api/issue", json={"contract": "K1", "months": "2024-08", "on": "2024-10-11"})
        assert (answer.status_code, answer.json()["request"]) == (202, "REQ-1")
        month = "/month?contract=K1&month=2024-08"
        assert "REQ-1 (Issue, asked for by clerk) waits" in asking.get(month).text
        rejection = {"request": "REQ-1", "outcome": "rejected", "note": "the date is wrong", "csrf": token(deciding)}
        assert deciding.post("/approval", data=rejection).status_code == 303
        assert all("the date is wrong" in asking.get(page).text for page in ("/", month))
        assert "the date is wrong" not in deciding.get("/").text


@pytest.fixture
def page(clerk, tmp_path):
    """What the approver reads."""
    with browser_on(clerk.acting_as("shonin"), tmp_path) as opened:
        yield opened


def test_a_request_to_cancel_says_which_document_then_stands(clerk, approver, page, files):
    clerk.import_files(files(JULY_CORRECTION))
    energy, _ = approver.decide(asked(clerk.recalc, "K1", on="2024-10-01", reason="meter"), "approved").numbers
    shown = page(f"/approval?request={asked(clerk.cancel, energy, on='2024-10-02', reason='wrong')}").text
    assert "取消日" in shown and "通知日" not in shown and "再び有効になります: INV-000002" in shown
    first = asked(clerk.cancel, "INV-000001", on="2024-10-02", reason="wrong")
    assert "未発行に戻ります" in page(f"/approval?request={first}").text


def test_a_transfer_for_several_contracts_has_a_grand_total(clerk, approver, page, files):
    clerk.import_files(files(kansai_files("K2", "GT2")))
    approver.decide(asked(clerk.issue, "K2", "2024-07", on="2024-09-13"), "approved")
    request = asked(clerk.transfer_file, "operator", "bank.txt", on="2024-10-31", due_by="2024-10-31")
    owed = [
        clerk.life(each.number, on="2024-10-31").balance.owed for each in clerk.search() if "送配電" in each.payer_name
    ]
    assert f"総計 4 件、{sum(owed):,} 円" in page(f"/approval?request={request}").text


def test_a_second_transfer_of_the_same_documents_is_warned_of_until_they_are_paid(clerk, approver, page, cli):
    def transfer(on):
        return asked(clerk.transfer_file, "operator", "bank.txt", on=on, due_by="2024-10-31")

    first, listed = transfer("2024-10-30"), "/transfers?payer=operator&on=2024-10-31"
    assert "二重払い" not in page(listed).text
    approver.decide(first, "approved")
    second = transfer("2024-10-31")
    for path in listed, f"/approval?request={second}":
        assert "INV-000001、INV-000002 は、REQ-1（振込日 2024-10-30）" in page(path).text
    assert "pays twice" in cli("approval", "show", second, "--ledger", "ledger-0.db").err
    clerk.pay("INV-000001", on="2024-10-30")
    clerk.pay("INV-000002", on="2024-10-30", yen=1000)
    assert "INV-000002" in page(listed).text and "二重払い" not in page(listed).text


def test_a_request_that_would_be_refused_says_so_and_offers_no_approval(clerk, files, tmp_path, monkeypatch):
    def stale():
        shown = [deciding.get(f"/approval?request={each}").text for each in requests]
        assert all(("has changed since" in each) != ('value="approved"' in each) for each in shown)
        return ["has changed since" in each for each in shown]

    monkeypatch.setattr("adapters.accounts._COST", (16, 8, 1))
    clerk.import_files(files(JULY_CORRECTION))
    requests = [
        asked(clerk.recalc_all, on="2024-10-01", reason="meter"),
        asked(clerk.issue, "K1", "2024-06", on="2024-10-01"),
        asked(clerk.cancel, "INV-000001", on="2024-10-01", reason="wrong"),
        asked(clerk.transfer_file, "operator", "bank.txt", on="2024-10-31"),
        asked(clerk.require_approval, False),
    ]
    with Site(clerk, Accounts(tmp_path / "accounts.json")) as site:
        deciding = signed_in(site, "approver")
        clerk.dispute("K1", "2024-07", "opened", note="moves no figure")
        assert stale() == [False] * 5
        clerk.import_files(files({"meter.csv": meter(5900)}))
        clerk.pay("INV-000002", on="2024-09-30", yen=7)
        assert stale() == [True, False, False, True, False]
