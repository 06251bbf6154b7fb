"""A third party's time, with `openssl ts` as the authority."""

import asyncio
import re
import shutil
import subprocess
import time
from base64 import b64encode
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from asn1crypto import tsp
from cryptography import x509
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.x509.oid import ExtendedKeyUsageOID

from adapters.evidence.tokens import doubt_about, read_roots, read_token
from domain.events.time_stamps import TimeStamped
from komacho import Refusal, verify_bundle
from tests.authority import Authority, needs_openssl, on_loopback, openssl
from tests.bundles import members, resigned
from tests.given import JULY_CORRECTION, LONG, ROOT, refusal, said

pytestmark = needs_openssl


@pytest.fixture
def authority():
    return Authority("tsa")


@pytest.fixture
def small(ledger, files):
    ledger.import_files(files(JULY_CORRECTION))
    return ledger


def time_by_openssl(reply):
    text = re.search(r"Time stamp: (.*) GMT", openssl("ts", "-reply", "-in", reply, "-text").decode())[1]
    return datetime.strptime(text, "%b %d %H:%M:%S %Y").replace(tzinfo=UTC)


def test_a_reply_is_recorded_once_however_much_was_recorded_while_it_was_awaited(kansai, authority):
    position = kansai.checkpoint("checkpoint.txt", request="request.tsq").position
    assert kansai.position() == position
    Path("reply.tsr").write_bytes(authority.answer(Path("request.tsq").read_bytes()))
    openssl("ts", "-verify", "-data", "checkpoint.txt", "-in", "reply.tsr", "-CAfile", authority.root)
    kansai.issue("K1", "2024-04", on="2024-05-10")
    first, again = kansai.record_stamp("reply.tsr"), kansai.record_stamp("reply.tsr")
    assert (first.recorded, again.recorded, kansai.time_stamps()) == (True, False, [first.stamp])
    assert first.stamp.checkpoint == Path("checkpoint.txt").read_text()

    checked = kansai.verify(tsa_roots=[authority.root])
    (stamp,) = checked.stamps
    assert checked.ok and (stamp.position, stamp.at, stamp.trusted) == (position, time_by_openssl("reply.tsr"), True)
    for words in (
        f"through {position} existed by",
        "見本時刻認証局",
        f"after {position}, the times",
        "revoked is not checked",
    ):
        assert words in said(checked.notices)
    unchecked = kansai.verify()
    assert unchecked.ok and not unchecked.stamps[0].trusted
    assert "unchecked" in said(unchecked.notices) and "existed" not in said(unchecked.notices)


def test_a_request_that_openssl_made_and_a_bare_rsa_token_are_taken_with_their_checkpoint(small):
    authority = Authority("tsa", key=rsa.generate_private_key(65537, 2048))
    small.checkpoint("checkpoint.txt")
    query = openssl("ts", "-query", "-data", "checkpoint.txt", "-sha512", "-cert")
    Path("token.tst").write_bytes(authority.answer(query, "-token_out"))
    assert "name its checkpoint too" in refusal(small.record_stamp, "token.tst")
    Path("root.der").write_bytes(openssl("x509", "-in", authority.root, "-outform", "DER"))
    assert small.record_stamp("token.tst", checkpoint="checkpoint.txt", tsa_roots=["root.der"]).trusted


def test_a_reply_whose_certificates_are_not_in_the_order_of_der_is_read(small, authority):
    reply = Path(authority.reply_to(small)).read_bytes()
    first, second = (
        each.dump() for each in tsp.TimeStampResp.load(reply)["time_stamp_token"]["content"]["certificates"]
    )
    for order in first + second, second + first:
        token = read_token(reply.replace(first + second, order), "")
        assert doubt_about(token, read_roots([authority.root])) is None


def test_what_is_no_stamp_on_this_ledger_is_refused_and_nothing_is_recorded(small, new_ledger, files, authority):
    other, position = new_ledger(), small.position()
    other.import_files(files(JULY_CORRECTION))
    other.checkpoint("theirs.txt", request="theirs.tsq")
    small.checkpoint("ours.txt", request="ours.tsq")

    def refused(reply, **more):
        Path("reply.tsr").write_bytes(reply)
        return refusal(small.record_stamp, "reply.tsr", **more)

    def asked(*options):
        return authority.answer(openssl("ts", "-query", "-data", "ours.txt", *options))

    theirs, ours = (Path(name).read_bytes() for name in ("theirs.tsq", "ours.tsq"))
    assert "answers no request of this ledger" in refused(authority.answer(theirs))
    assert "another ledger" in refused(authority.answer(theirs), checkpoint="theirs.txt")
    assert "other than this checkpoint" in refused(authority.answer(theirs), checkpoint="ours.txt")
    assert "rejected the request (Message digest" in refused(Authority("picky", digests="sha512").answer(ours))
    assert "lacks the authority's certificate" in refused(asked("-sha256"), checkpoint="ours.txt")
    assert "uses sha1" in refused(asked("-sha1", "-cert"), checkpoint="ours.txt")
    for junk in b"", b"<html>", ours, authority.answer(ours)[:-1], authority.answer(ours) + b"\0", bytes(2**17):
        assert "is not a time-stamping authority's reply" in refused(junk)
    assert "none of the roots" in refused(authority.answer(ours), tsa_roots=[Authority("rival").root])
    assert "ours.txt is not a certificate" in refused(authority.answer(ours), tsa_roots=["ours.txt"])
    assert "cannot be read" in refusal(small.record_stamp, "nowhere.tsr")
    assert small.position() == position


def signed_anew(authority, ledger, signer, **changes):
    """`openssl ts` would refuse such a signer, and would state no other time than the present."""
    reply = tsp.TimeStampResp.load(Path(authority.reply_to(ledger)).read_bytes())
    stated = reply["time_stamp_token"]["content"]["encap_content_info"]["content"].parsed
    for name, value in changes.items():
        stated[name] = value
    signing = "cms -sign -cades -binary -nodetach -econtent_type 1.2.840.113549.1.9.16.1.4 -outform DER"
    words = f"{signing} -signer {signer}.pem -inkey {signer}.key -certfile root.pem"
    Path("token.tst").write_bytes(openssl(*words.split(), cwd=authority.folder, sent=stated.dump(force=True)))
    return "token.tst"


def test_a_certificate_that_is_not_for_stamping_alone_cannot_stamp(small, authority):
    purposes = x509.ExtendedKeyUsage([ExtendedKeyUsageOID.TIME_STAMPING, ExtendedKeyUsageOID.SERVER_AUTH])
    authority.certify("server", "a web server", purposes, authority.intermediate)
    for signer in "server", "intermediate":
        assert "not for time stamping alone" in refusal(small.record_stamp, signed_anew(authority, small, signer))


def test_a_stamp_proves_a_time_only_under_a_named_root_and_a_wrong_one_harms_no_other(small, authority):
    assert "no time stamp to check" in said(small.verify(tsa_roots=[authority.root]).faults)
    Authority("namesake").stamp(small)
    assert "none of the roots" in said(small.verify(tsa_roots=[authority.root]).faults)
    expired = Authority("expired", "expired", valid=(-5, -2))
    expired.stamp(small)
    assert "not valid at that time" in said(small.verify(tsa_roots=[expired.root]).faults)
    authority.stamp(small)
    checked = small.verify(tsa_roots=[authority.root])
    assert checked.ok and [each.trusted for each in checked.stamps] == [False, False, True]
    assert "proves nothing here" in said(checked.notices) and "writer's word" not in said(checked.notices)


def test_a_stamp_outlives_its_certificate_and_can_be_checked_from_an_event_loop(small):
    authority = Authority("tsa", valid=(-5, -2))
    then = (datetime.now(UTC) - timedelta(3)).replace(microsecond=0)
    small.record_stamp(signed_anew(authority, small, "signer", gen_time=then))

    async def checked():
        return small.verify(tsa_roots=[authority.folder / "intermediate.pem"])

    assert [(each.at, each.trusted) for each in asyncio.run(checked()).stamps] == [(then, True)]


def test_a_stamp_recorded_with_an_earlier_time_than_its_reply_has_is_found(small, authority):
    authority.stamp(small)
    data = small.log(kind="time_stamp", data=True).events[0].data
    with small._session.book("backdating") as book:
        book.append([TimeStamped.model_validate(data | {"stamped_at": "2020-01-01T00:00:00Z"})])
    assert "recorded with another time" in said(small.verify().faults)


def test_no_changed_byte_of_a_reply_passes_under_a_root(small, authority):
    """One bit of each byte, or with LONG each bit. The reply has the signer's and the intermediate's certificates."""
    reply, roots = Path(authority.reply_to(small)).read_bytes(), read_roots([authority.root])
    passed = []
    for index in range(len(reply)):
        for bit in range(8) if LONG else [index % 8]:
            with suppress(Refusal):
                token = read_token(reply[:index] + bytes([reply[index] ^ 1 << bit]) + reply[index + 1 :], "")
                passed += [] if doubt_about(token, roots) else [(index, bit)]
    assert passed == [] and doubt_about(read_token(reply, ""), roots) is None


def test_a_bundle_carries_the_first_stamps_on_its_events_and_says_what_existed_by_when(kansai, files, authority):
    first = authority.stamp(kansai)
    authority.stamp(kansai)
    kansai.issue("K1", "2024-04", on="2024-05-10")
    second = authority.stamp(kansai)
    assert kansai.export("K1", "2024-04", "bundle.zip").stamps == 2
    checked = verify_bundle("bundle.zip", tsa_roots=[authority.root])
    assert [(each.position, each.at, each.trusted) for each in checked.stamps] == [
        (each.checkpoint_position, each.at, True) for each in (first, second)
    ]
    assert {each.key for each in checked.notices} == {"stamp.existed_by", "stamp.revocation_unchecked"}
    assert "unchecked" in said(verify_bundle("bundle.zip").notices)
    assert "none of the roots" in said(verify_bundle("bundle.zip", tsa_roots=[Authority("rival").root]).faults)

    one, other = (f"stamps/{each.position}" for each in (first, second))
    swapped = resigned(lambda payload: payload.update({f"{one}.tsr": payload[f"{other}.tsr"]}))
    assert "other than this checkpoint" in said(verify_bundle(swapped).faults)
    assert members()[f"data/{one}.txt"] == first.checkpoint.encode()


def test_a_namesakes_stamp_does_not_keep_the_true_one_out_and_the_documented_recipe_checks_them(kansai, authority):
    Authority("namesake").stamp(kansai)
    authority.stamp(kansai)
    kansai.export("K1", "2024-04", "bundle.zip", sources="own")
    assert [each.trusted for each in verify_bundle("bundle.zip", tsa_roots=[authority.root]).stamps] == [False, True]
    recipe = "".join(re.findall(r"```bash\n(.*?)```", (ROOT / "docs" / "evidence.md").read_text("utf-8"), re.DOTALL))
    shutil.unpack_archive("bundle.zip", "bag")
    by_hand = subprocess.run(
        ["bash", "-c", f"ROOT=../tsa/root.pem\n{recipe}"], cwd="bag", capture_output=True, text=True
    )
    assert re.findall(r"\w+:? (?:OK|FAILED)", by_hand.stdout) == [
        "chain OK",
        "Verification: FAILED",
        "Verification: OK",
    ]


def test_a_rewritten_history_cannot_keep_the_stamp_of_the_true_one(kansai, files, new_ledger, authority):
    kansai.backup("fork.db")
    kansai.import_files(files(JULY_CORRECTION))
    stamp = authority.stamp(kansai)
    fork = new_ledger("fork.db")
    fork.issue("K1", "2024-04", on="2024-05-10")
    assert "answers no request" in refusal(fork.record_stamp, "reply.tsr")
    fork.export("K1", "2024-04", "bundle.zip")
    true_stamp = {"stamps/9.txt": stamp.checkpoint.encode(), "stamps/9.tsr": Path("reply.tsr").read_bytes()}
    assert "rewritten" in said(verify_bundle(resigned(lambda payload: payload.update(true_stamp))).faults)


def test_an_authority_is_asked_at_its_url_with_the_account_in_it(small, authority, cli):
    with on_loopback(lambda asked, body: asked.send(authority.answer(body))) as (url, seen):
        with_account = url.replace("//", "//keiri:p%40ss@")
        ran = cli(
            "checkpoint", "--tsa", with_account, "--tsa-root", authority.root, "--ledger", "ledger-0.db", "--json"
        )
    (asked,) = seen
    assert (ran.status, ran.json["recorded"], ran.json["trusted"]) == (0, True, True)
    assert asked.headers["content-type"] == "application/timestamp-query"
    assert asked.headers["authorization"] == "Basic " + b64encode(b"keiri:p@ss").decode()
    assert "keiri:" not in ran.out + str(small.log(data=True))


def test_an_authority_that_redirects_fails_floods_replays_or_dawdles_gets_nothing_recorded(
    small, authority, monkeypatch
):
    earlier = Path(authority.reply_to(small)).read_bytes()
    small.record_stamp("reply.tsr")
    position = small.position()

    def refused(respond):
        with on_loopback(respond) as (url, seen):
            text = refusal(small.fetch_stamp, url.replace("//", "//keiri:secret@"))
        assert len(seen) == 1 and "secret" not in text
        return text

    def dawdle(asked, _):
        asked.send(b"")
        for _ in range(8):
            asked.wfile.write(b"0")
            time.sleep(0.1)

    assert "not followed" in refused(lambda asked, _: asked.send(b"", 302, Location="/elsewhere"))
    assert "HTTP 401" in refused(lambda asked, _: asked.send(b"", 401))
    assert "is not a time-stamping" in refused(lambda asked, _: asked.send(bytes(70_000)))
    assert "other than this checkpoint" in refused(lambda asked, _: asked.send(earlier))
    assert "could not be reached" in refused(lambda asked, _: None)
    monkeypatch.setattr("adapters.evidence.authority.SECONDS", 0.4)
    assert "gave no answer in 0.4 seconds" in refused(dawdle)
    for url in "", "root.pem", authority.root.as_uri(), "http://", "http://127.0.0.1:port/":
        assert "must begin with https://" in refusal(small.fetch_stamp, url)
    assert small.position() == position


def test_the_command_writes_a_request_and_records_its_reply(small, authority, cli, monkeypatch):
    monkeypatch.setenv("KOMACHO_LEDGER", "ledger-0.db")
    for _ in range(2):
        assert "checkpoint --reply" in cli("checkpoint", "--out", "c.txt", "--request", "c.tsq").err
    Path("c.tsr").write_bytes(authority.answer(Path("c.tsq").read_bytes()))
    assert "Give one of" in cli("checkpoint", "--reply", "c.tsr", "--request", "c.tsq").err
    assert "--of goes with" in cli("checkpoint", "--of", "c.txt").err
    assert "cannot both be" in cli("checkpoint", "--out", "x", "--request", "x").err
    assert "is recorded" in cli("checkpoint", "--reply", "c.tsr").out
    assert "存在していました" in cli("verify", "--tsa-root", authority.root, "--lang", "ja").out
