"""The signing key, which lives outside the ledger."""

import os
import re
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from tempfile import NamedTemporaryFile
from time import sleep

from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization as forms
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from adapters.output import place_new, writing
from domain.basics.messages import Message, Refusal


def key_path(named: str | os.PathLike[str] | None) -> Path:
    if stated := named or os.environ.get("KOMACHO_KEY"):
        return Path(stated)
    home = os.environ.get("APPDATA" if os.name == "nt" else "XDG_CONFIG_HOME") or Path.home() / ".config"
    return Path(home, "komacho", "signing-key.pem")


def _make_key(path: Path) -> None:
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    pem = Ed25519PrivateKey.generate().private_bytes(
        forms.Encoding.PEM, forms.PrivateFormat.PKCS8, forms.NoEncryption()
    )

    def place(partial: Path, path: Path) -> None:
        # Two first uses at once end with one key.
        with suppress(FileExistsError):
            place_new(partial, path)

    with writing(path, place) as partial:
        partial.touch(0o600)
        partial.write_bytes(pem)


def _is_exposed(path: Path) -> bool:
    """Not where the disk gives every file one mode, as exFAT does: no chmod could mend that."""
    if os.name == "nt" or not path.stat().st_mode & 0o077:
        return False
    with suppress(OSError), NamedTemporaryFile(dir=path.resolve().parent) as private:
        return not Path(private.name).stat().st_mode & 0o077
    return True


def signing_key(path: Path) -> Ed25519PrivateKey:
    """Made on first use, readable by its owner only."""
    try:
        if not path.exists():
            _make_key(path)
        if not path.stat().st_size:
            # On a disk without hard links, another first use has claimed the name and is about to fill it.
            sleep(0.5)
        if _is_exposed(path):
            raise Refusal(Message("evidence.key_exposed", path=path))
        key = forms.load_pem_private_key(path.read_bytes(), None)
    except OSError as error:
        raise Refusal(Message("ledger.cannot_write", path=path, detail=error.strerror)) from None
    except (ValueError, TypeError, UnsupportedAlgorithm):
        key = None
    if not isinstance(key, Ed25519PrivateKey):
        raise Refusal(Message("evidence.not_a_key", path=path))
    return key


def public_pem(key: Ed25519PublicKey) -> bytes:
    return key.public_bytes(forms.Encoding.PEM, forms.PublicFormat.SubjectPublicKeyInfo)


def public_der(key: Ed25519PublicKey) -> bytes:
    return key.public_bytes(forms.Encoding.DER, forms.PublicFormat.SubjectPublicKeyInfo)


def public_key(data: bytes) -> Ed25519PublicKey | None:
    with suppress(ValueError, UnsupportedAlgorithm):
        key = forms.load_pem_public_key(data) if data.lstrip().startswith(b"-----") else forms.load_der_public_key(data)
        return key if isinstance(key, Ed25519PublicKey) else None
    return None


def fingerprint(key: Ed25519PublicKey) -> str:
    return sha256(public_der(key)).hexdigest()


def is_signed(key: Ed25519PublicKey, signature: bytes, data: bytes) -> bool:
    try:
        key.verify(signature, data)
    except InvalidSignature:
        return False
    return True


def require_key(found: str, required: str | Path | None) -> None:
    """`required` is a fingerprint, or the path of a public key."""
    if required is None:
        return
    wanted = str(required).lower().removeprefix("sha256:").replace(":", "").replace(" ", "")
    if not re.fullmatch("[0-9a-f]{64}", wanted):
        key = None
        with suppress(OSError, ValueError), open(required, "rb") as file:
            key = public_key(file.read(4096))
        if key is None:
            raise Refusal(Message("evidence.bad_required_key", key=required))
        wanted = fingerprint(key)
    if found != wanted:
        raise Refusal(Message("evidence.other_key", found=found, wanted=wanted))
