"""The file of accounts."""

import io
import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from adapters.accounts import Accounts
from komacho import Refusal
from tests.browsing import PASSWORD
from tests.given import refusal


@pytest.fixture
def accounts(monkeypatch):
    monkeypatch.setattr("adapters.accounts._COST", (16, 8, 1))
    return Accounts.of("komacho.db")


def add(accounts, name, role="clerk", contracts=None, **more):
    accounts.add(name, role, contracts, lambda: PASSWORD, **more)


def administrators(accounts):
    return [each.name for each in accounts.all() if each.administrator]


def at_once(action, names):
    def attempt(name):
        try:
            action(name)
        except Refusal:
            return False
        return True

    with ThreadPoolExecutor(len(names)) as pool:
        return list(pool.map(attempt, names))


def test_the_first_account_that_records_is_the_administrator_and_an_auditor_never_is(accounts):
    add(accounts, "kansa", "auditor", ["K1"])
    add(accounts, "keiri")
    add(accounts, "shonin", "approver")
    assert administrators(accounts) == ["keiri"]
    assert "auditor cannot be" in refusal(accounts.change, "kansa", "auditor", None, True)


def test_names_that_differ_by_case_or_width_are_one_person(accounts):
    add(accounts, "keiri")
    assert "account keiri already" in refusal(add, accounts, "ＫＥＩＲＩ")
    assert accounts.check("Keiri", PASSWORD).name == "keiri"


def test_a_file_of_release_1_signs_in_and_makes_nobody_an_administrator(accounts):
    add(accounts, "keiri")
    hashed = accounts.get("keiri").password
    old = [{"name": name, "role": "clerk", "contracts": None, "password": hashed} for name in ("keiri", "Keiri")]
    accounts.path.write_text(json.dumps(old))
    add(accounts, "shonin", "approver")
    assert [accounts.check(name, PASSWORD).name for name in ("keiri", "Keiri")] == ["keiri", "Keiri"]
    assert administrators(accounts) == [] and accounts.get("keiri").last_set is None


def test_only_an_administrator_manages_others(accounts):
    add(accounts, "keiri")
    add(accounts, "shonin", "approver")
    assert "Only an administrator" in refusal(add, accounts, "kansa", by="shonin")
    assert "Only an administrator" in refusal(accounts.set_password, "keiri", lambda: PASSWORD, "shonin")


def test_a_password_of_ones_own_does_not_hide_who_reset_it(accounts):
    add(accounts, "keiri")
    add(accounts, "shonin", "approver")
    accounts.set_password("shonin", lambda: "known to the clerk", by="keiri")
    accounts.set_own_password(accounts.check("shonin", "known to the clerk"), "changed by whoever")
    shonin = accounts.get("shonin")
    assert shonin.set_by == "keiri"
    assert [(each.deed, each.by) for each in shonin.history] == [
        ("made", None),
        ("reset", "keiri"),
        ("own_password", "shonin"),
    ]


def test_making_oneself_an_approver_shows_until_another_gives_the_role(accounts):
    add(accounts, "keiri")
    add(accounts, "kanri", administrator=True)
    accounts.change("keiri", "approver", None, True, by="keiri")
    accounts.change("keiri", "approver", None, False, by="kanri")
    assert accounts.get("keiri").is_self_made_approver
    for role in "clerk", "approver":
        accounts.change("keiri", role, None, False, by="kanri")
    assert not accounts.get("keiri").is_self_made_approver


def test_changes_made_at_once_are_all_kept(accounts):
    names = [f"keiri{number}" for number in range(12)]
    assert all(at_once(lambda name: add(Accounts(accounts.path), name), names))
    assert sorted(each.name for each in accounts.all()) == sorted(names) and len(administrators(accounts)) == 1


def test_of_first_accounts_made_at_once_one_wins(accounts):
    assert sum(at_once(lambda name: accounts.add_first(name, PASSWORD), list("abcdef"))) == len(accounts.all()) == 1


def test_two_administrators_who_leave_at_once_leave_one(accounts):
    for name in "keiri", "kanri":
        add(accounts, name, administrator=True)
    assert sum(at_once(lambda name: accounts.remove(name, by=name), ["keiri", "kanri"])) == 1
    (last,) = administrators(accounts)
    assert "only administrator" in refusal(accounts.change, last, "clerk", None, False)


def test_the_command_changes_only_what_it_is_told_to(accounts, cli, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO(f"{PASSWORD}\n" * 3))

    def rights(line):
        listed = cli("account", *line.split(), "--json").json["accounts"]
        assert all("password" not in each for each in listed)
        return [(each["name"], each["role"], each["contracts"], each["administrator"]) for each in listed][-1]

    assert rights("add keiri") == ("keiri", "clerk", None, True)
    assert rights("add kansa --role auditor --contract K1") == ("kansa", "auditor", ["K1"], False)
    assert rights("change kansa --role auditor") == ("kansa", "auditor", ["K1"], False)
    assert rights("change kansa --all-contracts") == ("kansa", "auditor", None, False)
    assert rights("add shonin --role approver") == ("shonin", "approver", None, False)
    assert "keiri is the only administrator" in cli("account", "remove", "keiri").err
    assert rights("change shonin --administrator") == ("shonin", "approver", None, True)
    assert "keiri" not in cli("account", "remove", "keiri").out.replace(str(accounts.path), "")
