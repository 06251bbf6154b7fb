"""Bundles, keys and checkpoints, as an outsider who trusts nothing would try them."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import bagit
import pytest

from komacho import verify_bundle
from tests.bundles import faults, members, resigned
from tests.given import JULY_CORRECTION, ROOT, YEAR, kansai_files, refusal, said


@pytest.fixture
def bundle(kansai, files):
    kansai.import_files(files(kansai_files("SECRET-2", "HIDDEN-9", provider="秘密電力株式会社")))
    kansai.issue("K1", YEAR, on="2025-05-12")
    kansai.issue("SECRET-2", "2025-02", on="2025-05-12")
    kansai.import_files(files(JULY_CORRECTION))
    kansai.recalc("K1", on="2025-06-01", reason="<b>訂正</b>")
    return kansai.export("K1", "2025-02", "bundle.zip")


def test_a_bundle_recomputes_with_no_ledger_and_its_export_is_recorded(bundle, kansai, tmp_path):
    recorded = kansai.log(kind="export", data=True).events[0].data
    kansai.close()
    for path in tmp_path.glob("*.db*"):
        path.unlink()
    checked = verify_bundle("bundle.zip", key=bundle.key_fingerprint)
    assert (checked.ok, checked.documents, checked.notices) == (True, 4, ())
    assert recorded["bundle_sha256"] == bundle.sha256 and recorded["checkpoint_hash"] == checked.hash


def test_a_bundle_is_a_valid_bag_and_shows_nothing_of_another_contract(bundle, tmp_path):
    shutil.unpack_archive("bundle.zip", tmp_path / "bag")
    bagit.Bag(str(tmp_path / "bag")).validate()
    everything = b"".join([*members().values(), *members(tmp_path / "bag/data/figures.xlsx").values()])
    assert not any(word.encode() in everything for word in ("SECRET", "HIDDEN", "秘密"))
    assert "&lt;b&gt;訂正" in members()["data/report.html"].decode()
    assert b'"month":"2024-07"' in members()["data/events.jsonl"]


def test_a_changed_byte_in_any_file_is_caught(bundle):
    original = members()
    for name, content in original.items():
        changed = content[:-9] + bytes([content[-9] ^ 1]) + content[-8:]
        assert re.search("was changed|does not hold", faults(original | {name: changed})), name


def test_a_missing_an_extra_and_an_oversized_file_and_a_path_that_leaves_are_refused(bundle):
    original = members()
    assert "data/slots.csv is missing" in faults({k: v for k, v in original.items() if k != "data/slots.csv"})
    assert "data/more.txt is not in the signed manifest" in faults(original | {"data/more.txt": b"x"})
    assert "note.txt is not in the signed manifest" in faults(original | {"note.txt": b"x"})
    assert "larger than" in faults(original | {"bag-info.txt": b" " * 2**21})
    for name in "../outside.txt", "/absolute.txt", "data/../../x", "data\\..\\x", "C:x":
        assert "could lead out" in faults(original | {name: b"x"})
    assert "far more files" in faults(original | {f"data/{n}": b"" for n in range(30_000)})
    Path("cut.zip").write_bytes(Path("bundle.zip").read_bytes()[:-99])
    assert "not a whole zip" in said(verify_bundle("cut.zip").faults)


def test_a_dropped_correction_is_caught_even_under_the_right_key(bundle):
    def drop(payload):
        lines = payload["events.jsonl"].splitlines(keepends=True)
        payload["events.jsonl"] = b"".join(line for line in lines if b'in3/meter.csv","sha' not in line)

    assert "meter/2024-07/GT1 is in the signed chain but was left out" in said(verify_bundle(resigned(drop)).faults)


@pytest.mark.parametrize(
    ("name", "old", "new", "fault"),
    [
        ("statements.json", b"3000000", b"3000001", "statements.json differs"),
        ("documents.json", b'"previous_total": 0', b'"previous_total": 1', "documents.json differs"),
        ("slots.csv", b",93940,", b",93941,", "slots.csv differs"),
        ("events.jsonl", b"36000005", b"36000006", "not the one in the signed chain"),
        ("chain.txt", b"\n7 ", b"\n8 ", "does not lead to the signed checkpoint"),
        ("bundle.json", b'"format": 2', b'"format": 3', "Upgrade"),
        ("bundle.json", b'"rule_version": 1', b'"rule_version": 0', "not in the form"),
        ("events.jsonl", b'"slots":[[', b'"slots":[[0,99999999999,1],[', "not in the form"),
    ],
)
def test_a_false_figure_is_caught_even_under_the_right_key(name, old, new, fault, bundle):
    forged = resigned(lambda payload: payload.update({name: payload[name].replace(old, new, 1)}))
    assert fault in said(verify_bundle(forged).faults)


def test_a_report_that_its_events_do_not_give_is_pointed_out(bundle):
    forged = resigned(
        lambda payload: payload.update({"report.html": payload["report.html"].replace(b"3,031", b"4,031")})
    )
    assert "data/report.html is signed, but" in said(verify_bundle(forged).notices)


def test_a_forgery_under_another_key_is_caught_only_by_requiring_the_key(bundle, kansai):
    forged = resigned(lambda payload: None, "forger.pem")
    assert verify_bundle(forged).ok and verify_bundle(forged).key_fingerprint != bundle.key_fingerprint
    Path("public.pem").write_text(kansai.public_key().pem)
    for required in bundle.key_fingerprint, "public.pem":
        assert "not by the required" in said(verify_bundle(forged, key=required).faults)


@pytest.mark.skipif(
    not all(map(shutil.which, ("bash", "sha256sum", "openssl"))), reason="needs bash, sha256sum and openssl"
)
def test_the_documented_recipe_checks_a_bundle_with_sha256sum_and_openssl(bundle, tmp_path):
    page = (ROOT / "docs" / "evidence.md").read_text("utf-8")
    recipe = "set -e -o pipefail\n" + "".join(re.findall(r"```bash\n(.*?)```", page, re.DOTALL))
    shutil.unpack_archive("bundle.zip", folder := tmp_path / "bag")
    done = subprocess.run(["bash", "-c", recipe], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0 and bundle.key_fingerprint in done.stdout and "chain OK" in done.stdout, done.stderr
    (folder / "data/statements.json").write_text(json.dumps([]))
    assert subprocess.run(["bash", "-c", recipe], cwd=folder, capture_output=True).returncode


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX permissions")
def test_the_key_is_made_on_first_use_for_its_owner_only(kansai):
    key = kansai.public_key()
    assert key.path.stat().st_mode & 0o777 == 0o600 and kansai.public_key() == key
    key.path.chmod(0o644)
    assert "chmod 600" in refusal(kansai.checkpoint)


def test_a_checkpoint_catches_a_history_that_was_shortened_or_rewritten(kansai, files, new_ledger):
    kansai.backup("earlier.db")
    kansai.import_files(files(JULY_CORRECTION))
    kansai.checkpoint("checkpoint.txt")
    kansai.issue("K1", "2024-04", on="2024-05-10")
    assert kansai.verify("checkpoint.txt", key=kansai.public_key().key_fingerprint).ok
    other = new_ledger("earlier.db")
    assert other.verify().ok and "shortened" in said(other.verify("checkpoint.txt").faults)
    other.issue("K1", "2024-04", on="2024-05-10")
    assert other.verify().ok and "rewritten" in said(other.verify("checkpoint.txt").faults)
    Path("checkpoint.txt").write_text(Path("checkpoint.txt").read_text().replace("position ", "position 1"))
    assert "does not hold" in said(kansai.verify("checkpoint.txt").faults)


def test_the_next_years_contract_for_the_same_unit_stays_out_of_a_bundle_and_the_log(kansai, files):
    later = {
        name: text.replace("2025", "2026").replace("2024", "2025").replace("GT1-", "SECRET-")
        for name, text in kansai_files("K2").items()
    }
    kansai.import_files(files(later), reason="SECRET")
    kansai.export("K1", "2025-02", "bundle.zip")
    assert b"SECRET" not in b"".join(members().values()) and verify_bundle("bundle.zip").ok
    assert {each.reason for each in kansai.log(contract="K1", limit=999).events} == {"import", "export"}


def test_invented_holidays_a_second_yen_column_and_a_missing_report_are_caught(bundle):
    def changed(name, old, new):
        return verify_bundle(resigned(lambda payload: payload.update({name: payload[name].replace(old, new, 1)})))

    assert "2025-02-12" in said(changed("bundle.json", b'"2025-02-11"', b'"2025-02-12"').faults)
    assert "slots.csv differs" in said(changed("slots.csv", b"formula", b"yen").faults)
    assert "slots.csv differs" in said(changed("slots.csv", b"date", b"date ").faults)
    assert "report.html is not in" in said(verify_bundle(resigned(lambda payload: payload.pop("report.html"))).notices)


def test_a_bundle_is_held_against_a_checkpoint_that_the_checker_kept(kansai, files, new_ledger):
    kansai.backup("fork.db")
    kansai.import_files(files(JULY_CORRECTION))
    kansai.checkpoint("kept.txt")
    fork = new_ledger("fork.db")
    fork.issue("K1", "2024-04", on="2024-05-10")
    for ledger, name in (kansai, "true.zip"), (fork, "fork.zip"):
        ledger.export("K1", "2024-07", name)
    assert verify_bundle("true.zip", "kept.txt").ok and "rewritten" in said(
        verify_bundle("fork.zip", "kept.txt").faults
    )
    assert "is a private key" in refusal(kansai.checkpoint, "key.pem")
