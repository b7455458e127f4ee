"""A certificate authority that lives for one test."""

import ssl
from datetime import datetime, timedelta, timezone
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

PEM = serialization.Encoding.PEM
KEY_CERT_SIGN = 5  # its place among the nine uses of a key


def _name(text: str) -> x509.Name:
    return x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, text)])


class Authority:
    def __init__(self, folder: Path, name: str = "authority") -> None:
        self._folder = folder
        self._name = name
        self._key = ec.generate_private_key(ec.SECP256R1())
        signs_certificates = x509.KeyUsage(*(place == KEY_CERT_SIGN for place in range(9)))
        self.file = self._sign(
            name, self._key, (-9, 9), x509.BasicConstraints(True, None), signs_certificates
        )

    def _sign(
        self,
        name: str,
        key: ec.EllipticCurvePrivateKey,
        days: tuple[int, int],
        *extensions: x509.ExtensionType,
    ) -> Path:
        start, end = (datetime.now(timezone.utc) + timedelta(days=day) for day in days)
        builder = x509.CertificateBuilder(
            _name(self._name), _name(name), key.public_key(), x509.random_serial_number()
        )
        builder = builder.not_valid_before(start).not_valid_after(end)
        own_id = x509.SubjectKeyIdentifier.from_public_key(key.public_key())
        issuer_id = x509.AuthorityKeyIdentifier.from_issuer_public_key(self._key.public_key())
        for extension in own_id, issuer_id, *extensions:
            builder = builder.add_extension(extension, isinstance(extension, x509.BasicConstraints))
        certificate = builder.sign(self._key, hashes.SHA256())
        path = self._folder / f"{self._name}-{name}.pem"
        path.write_bytes(certificate.public_bytes(PEM))
        return path

    def issue(self, name: str, days: tuple[int, int] = (-1, 1)) -> tuple[Path, Path]:
        """The files of a certificate and its key. `days` are its validity, counted from now."""
        key = ec.generate_private_key(ec.SECP256R1())
        path = self._sign(name, key, days, x509.SubjectAlternativeName([x509.DNSName(name)]))
        key_path = path.with_suffix(".key")
        key_path.write_bytes(
            key.private_bytes(PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
        )
        return path, key_path

    def client(self) -> ssl.SSLContext:
        """As strict as Python 3.13 is by default."""
        context = ssl.create_default_context(cafile=self.file)
        context.verify_flags |= ssl.VERIFY_X509_STRICT
        return context

    def server(
        self, name: str = "localhost", days: tuple[int, int] = (-1, 1), mutual: bool = False
    ) -> ssl.SSLContext:
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(*self.issue(name, days))
        if mutual:
            context.verify_mode = ssl.CERT_REQUIRED
            context.load_verify_locations(self.file)
        return context
