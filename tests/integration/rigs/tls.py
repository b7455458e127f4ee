"""A certificate authority that lives for one test."""

import ssl
from datetime import datetime, timedelta, timezone
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

PEM = serialization.Encoding.PEM


def _name(text: str) -> x509.Name:
    return x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, text)])


class Authority:
    def __init__(self, folder: Path, name: str = "authority") -> None:
        self._folder = folder
        self._name = name
        self._key = ec.generate_private_key(ec.SECP256R1())
        self.file = self._sign(name, self._key, x509.BasicConstraints(True, None), (-9, 9))

    def _sign(
        self,
        name: str,
        key: ec.EllipticCurvePrivateKey,
        extension: x509.ExtensionType,
        days: tuple[int, int],
    ) -> Path:
        start, end = (datetime.now(timezone.utc) + timedelta(days=day) for day in days)
        builder = x509.CertificateBuilder(
            _name(self._name), _name(name), key.public_key(), x509.random_serial_number()
        )
        builder = builder.not_valid_before(start).not_valid_after(end)
        certificate = builder.add_extension(extension, False).sign(self._key, hashes.SHA256())
        path = self._folder / f"{self._name}-{name}.pem"
        path.write_bytes(certificate.public_bytes(PEM))
        return path

    def issue(self, name: str, days: tuple[int, int] = (-1, 1)) -> tuple[Path, Path]:
        """The files of a certificate and its key. `days` are its validity, counted from now."""
        key = ec.generate_private_key(ec.SECP256R1())
        path = self._sign(name, key, x509.SubjectAlternativeName([x509.DNSName(name)]), days)
        key_path = path.with_suffix(".key")
        key_path.write_bytes(
            key.private_bytes(PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
        )
        return path, key_path

    def server(
        self, name: str = "localhost", days: tuple[int, int] = (-1, 1), mutual: bool = False
    ) -> ssl.SSLContext:
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(*self.issue(name, days))
        if mutual:
            context.verify_mode = ssl.CERT_REQUIRED
            context.load_verify_locations(self.file)
        return context
