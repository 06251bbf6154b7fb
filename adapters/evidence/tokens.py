"""RFC 3161 time stamps: the request, the authority's reply, and whether a root vouches for it. No network is used."""

import asyncio
import hashlib
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import ClassVar

from asn1crypto import algos, cms, core, pem, tsp, x509
from pyhanko_certvalidator import CertificateValidator, ValidationContext
from pyhanko_certvalidator.errors import ExpiredError, NotYetValidError

from adapters.evidence.members import printable
from adapters.evidence.small_files import read_small
from domain.basics.messages import Message, Refusal

with warnings.catch_warnings(action="ignore"):
    # It warns of DSA, which only its signing of PDFs uses.
    from pyhanko.sign.validation import generic_cms

REPLY_BYTES, _ROOT_BYTES = 2**16, 2**20
_HASHES = ("sha256", "sha384", "sha512")


class _Reply(core.Sequence):  # type: ignore[misc]
    """asn1crypto's own cannot read a rejection, which has no token."""

    _fields: ClassVar = [("status", tsp.PKIStatusInfo), ("token", cms.ContentInfo, {"optional": True})]


@dataclass(frozen=True)
class Token:
    """One whose signature holds under the certificate that it carries. Whose that is, only a root can say."""

    reply: bytes = field(repr=False)
    at: datetime
    authority: str
    nonce: int | None
    hash_name: str
    imprint: bytes
    signer: x509.Certificate = field(repr=False, compare=False)
    others: tuple[x509.Certificate, ...] = field(repr=False, compare=False)

    def is_about(self, content: bytes) -> bool:
        return hashlib.new(self.hash_name, content).digest() == self.imprint


def request_for(content: bytes, nonce: int) -> bytes:
    """Of the content, only its hash is in it."""
    imprint = {"hash_algorithm": {"algorithm": "sha256"}, "hashed_message": hashlib.sha256(content).digest()}
    return bytes(tsp.TimeStampReq({"version": 1, "message_imprint": imprint, "nonce": nonce, "cert_req": True}).dump())


@contextmanager
def _refusing(fault: Message) -> Iterator[None]:
    """The parsers are lazy, and damaged DER makes them raise errors of every kind."""
    try:
        yield
    except Refusal:
        raise
    except Exception:
        raise Refusal(fault) from None


def _as_reply(data: bytes) -> bytes:
    """Some services hand over the token alone."""
    if core.Sequence.load(data, strict=True)[0].tag != core.ObjectIdentifier.tag:
        return data
    return bytes(_Reply({"status": {"status": "granted"}, "token": cms.ContentInfo.load(data)}).dump())


def _granted(reply: bytes, name: str) -> cms.SignedData:
    parsed = _Reply.load(reply, strict=True)
    status = parsed["status"].native
    # Not "granted with modifications" either: our request leaves nothing to modify.
    if status["status"] != "granted":
        said = [*(status["status_string"] or ()), *sorted(status["fail_info"] or ())] or [status["status"]]
        raise Refusal(Message("stamp.rejected", file=name, said=printable("; ".join(map(str, said)))))
    signed = parsed["token"]["content"]
    kinds = parsed["token"]["content_type"].native, signed["encap_content_info"]["content_type"].native
    if kinds != ("signed_data", "tst_info") or parsed["status"]["status"].dump() != tsp.PKIStatus("granted").dump():
        raise ValueError
    return signed


def _is_plain(algorithm: algos.DigestAlgorithm) -> bool:
    return algorithm["parameters"].dump() in (b"", core.Null().dump())


def _is_in_form(signed: cms.SignedData) -> bool:
    """The signature covers none of these fields, so each must be as the standard prescribes."""
    (signer,) = signed["signer_infos"]
    digest, signature = signer["digest_algorithm"], signer["signature_algorithm"]
    return (
        signed["version"].native in ("v3", "v4", "v5")
        and signer["version"].native == ("v1" if signer["sid"].name == "issuer_and_serial_number" else "v3")
        and digest["algorithm"].native in [each["algorithm"].native for each in signed["digest_algorithms"]]
        and all(map(_is_plain, [digest, *signed["digest_algorithms"]]))
        and (signature.signature_algo == "rsassa_pss" or _is_plain(signature))
        and generic_cms.get_signing_cert_attr(signer["signed_attrs"]) is not None
    )


def _names_exactly(signed: cms.SignedData, certificate: x509.Certificate) -> bool:
    """A name matches whatever its case."""
    named = signed["signer_infos"][0]["sid"]
    return named.name != "issuer_and_serial_number" or bool(named.native["issuer"] == certificate.issuer.native)


def _has_whole_signature(certificate: x509.Certificate) -> bool:
    """A bit string begins with its count of unused bits, which nothing signs."""
    return bool(certificate["signature_value"].contents.startswith(b"\0"))


def _is_intact(signed: cms.SignedData, certificate: x509.Certificate) -> bool:
    (signer,) = signed["signer_infos"]
    content = bytes(signed["encap_content_info"]["content"])
    digest = hashlib.new(signer["digest_algorithm"]["algorithm"].native, content).digest()
    return all(generic_cms.validate_sig_integrity(signer, certificate, "tst_info", digest))


def _may_stamp(certificate: x509.Certificate) -> bool:
    """RFC 3161, 2.3: for this purpose and no other."""
    purposes, usage = certificate.extended_key_usage_value, certificate.key_usage_value
    return (
        purposes is not None
        and purposes.native == ["time_stamping"]
        and "extended_key_usage" in certificate.critical_extensions
        and (usage is None or bool(usage.native & {"digital_signature", "non_repudiation"}))
    )


def _name_of(certificate: x509.Certificate) -> str:
    subject = certificate.subject.native
    parts = [str(subject[part]) for part in ("organization_name", "common_name") if part in subject]
    return printable(" / ".join(dict.fromkeys(parts)) or certificate.subject.human_friendly)


def read_token(data: bytes, name: str) -> Token:
    if len(data) > REPLY_BYTES:
        raise Refusal(Message("stamp.not_a_reply", file=name))
    with _refusing(Message("stamp.not_a_reply", file=name)):
        reply = _as_reply(data)
        signed = _granted(reply, name)
        if not len(signed["certificates"]):
            raise Refusal(Message("stamp.no_certificate", file=name))
    with _refusing(changed := Message("stamp.changed", file=name)):
        certificates = generic_cms.extract_certs_for_validation(signed)
        signer = certificates.signer_cert
        is_in_form = _is_in_form(signed) and _names_exactly(signed, signer)
        is_in_form &= all(map(_has_whole_signature, [signer, *certificates.other_certs]))
        if not is_in_form or not _is_intact(signed, signer):
            raise Refusal(changed)
        if not _may_stamp(signer):
            raise Refusal(Message("stamp.not_for_stamping", file=name))
        stated = tsp.TSTInfo.load(bytes(signed["encap_content_info"]["content"]))
        imprint = stated["message_imprint"].native
        hash_name = imprint["hash_algorithm"]["algorithm"]
        for used in hash_name, signed["signer_infos"][0]["digest_algorithm"]["algorithm"].native:
            if used not in _HASHES:
                raise Refusal(Message("stamp.weak_hash", file=name, hash=used))
        return Token(
            reply,
            stated["gen_time"].native.astimezone(UTC),
            _name_of(signer),
            stated["nonce"].native,
            hash_name,
            imprint["hashed_message"],
            signer,
            tuple(certificates.other_certs),
        )


def read_roots(paths: Sequence[Path]) -> list[x509.Certificate]:
    """Each file is one certificate in DER, or any number in PEM."""
    roots = []
    for path in paths:
        data = read_small(path, _ROOT_BYTES)
        with _refusing(Message("stamp.not_a_root", file=path)):
            blocks = [block for _, _, block in pem.unarmor(data, multiple=True)] if pem.detect(data) else [data]
            for block in blocks:
                roots.append(x509.Certificate.load(block, strict=True))
                _name_of(roots[-1])
    return roots


def doubt_about(token: Token, roots: Sequence[x509.Certificate]) -> Message | None:
    """Why none of the roots vouches for its certificate at the stamped time. Revocation would need the network."""

    async def validate() -> None:
        context = ValidationContext(trust_roots=roots, moment=token.at, allow_fetching=False)
        await CertificateValidator(token.signer, token.others, context).async_validate_path()

    try:
        # In a thread of its own, since the caller may be in an event loop.
        with ThreadPoolExecutor(1) as thread:
            thread.submit(asyncio.run, validate()).result()
    except (ExpiredError, NotYetValidError):
        return Message("stamp.not_valid_then")
    except Exception:
        return Message("stamp.other_root")
    return None
