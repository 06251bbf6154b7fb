"""A time-stamping authority for the tests: `openssl ts`, under an intermediate and a root of its own."""

import shutil
import subprocess
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

needs_openssl = pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl")
CONFIG = """[tsa]
default_tsa = own
[own]
serial = serial
signer_cert = signer.pem
signer_key = signer.key
certs = intermediate.pem
signer_digest = sha256
default_policy = 1.2.3.4
digests = {digests}
ess_cert_id_alg = sha256
"""


def openssl(*words, cwd=None, sent=b""):
    return subprocess.run(["openssl", *map(str, words)], cwd=cwd, input=sent, capture_output=True, check=True).stdout


class Authority:
    """`valid` is the signer's term, in days from now."""

    def __init__(self, folder, name="見本時刻認証局", valid=(-1, 1), digests="sha1, sha256, sha512", key=None):
        self.folder = Path(folder).resolve()
        self.folder.mkdir(exist_ok=True)
        self.root = self.folder / "root.pem"
        issuing = x509.BasicConstraints(True, None)
        root = self.certify("root", f"{name} root", issuing)
        self.intermediate = self.certify("intermediate", f"{name} CA", issuing, root)
        stamping = x509.ExtendedKeyUsage([ExtendedKeyUsageOID.TIME_STAMPING])
        self.certify("signer", name, stamping, self.intermediate, valid, key)
        (self.folder / "tsa.cnf").write_text(CONFIG.format(digests=digests))

    def certify(self, stem, name, extension, issuer=None, valid=(-9, 9), key=None):
        key = key or ec.generate_private_key(ec.SECP256R1())
        subject = x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, name)])
        issuer_name, issuer_key = issuer or (subject, key)
        start, end = (datetime.now(UTC) + timedelta(days) for days in valid)
        certificate = x509.CertificateBuilder(
            issuer_name, subject, key.public_key(), x509.random_serial_number(), start, end
        )
        certificate = certificate.add_extension(extension, True).sign(issuer_key, hashes.SHA256())
        pem = serialization.Encoding.PEM
        (self.folder / f"{stem}.pem").write_bytes(certificate.public_bytes(pem))
        private = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
        (self.folder / f"{stem}.key").write_bytes(private)
        return subject, key

    def answer(self, query, *options):
        (self.folder / "query.tsq").write_bytes(query)
        return openssl("ts", "-reply", "-config", "tsa.cnf", "-queryfile", "query.tsq", *options, cwd=self.folder)

    def reply_to(self, ledger, name="reply.tsr"):
        ledger.checkpoint(request="request.tsq")
        Path(name).write_bytes(self.answer(Path("request.tsq").read_bytes()))
        return name

    def stamp(self, ledger):
        return ledger.record_stamp(self.reply_to(ledger)).stamp


@contextmanager
def on_loopback(respond):
    """`respond(handler, body)` answers each request. Yields the address, and the requests as they come."""
    seen = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            seen.append(self)
            respond(self, self.rfile.read(int(self.headers.get("content-length", 0))))

        do_GET = do_POST

        def send(self, body, status=200, **headers):
            self.send_response(status)
            for name, value in headers.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server, pytest.MonkeyPatch.context() as patch:
        patch.setenv("no_proxy", "127.0.0.1")
        Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/", seen
        finally:
            server.shutdown()
