"""TLS, mutual TLS and proxies, with certificates made on the spot."""

import json
from pathlib import Path

import pytest
from rigs.courier import COURIER, complaint, courier, post_once, sample
from rigs.iio import has_user_namespaces
from rigs.programs import run
from rigs.proxy import Proxy
from rigs.receiver import Receiver
from rigs.tls import Authority


@pytest.fixture
def authority(tmp_path: Path) -> Authority:
    return Authority(tmp_path)


def test_a_private_authority_is_trusted_only_when_configured(authority: Authority) -> None:
    with Receiver(authority.server()) as receiver:
        assert "from an unknown authority" in post_once(url=receiver.url).cause
        assert not receiver.requests
        assert post_once(url=receiver.url, ca_file=authority.file).delivery == "done"


def test_the_system_s_authorities_are_trusted_unless_a_private_one_is_set(tmp_path: Path) -> None:
    if not has_user_namespaces():
        pytest.skip("user namespaces are unavailable")
    store = tmp_path / "certs"
    store.mkdir()
    public = Authority(store, "public")
    run("openssl", "rehash", store)
    with_store = ("unshare", "-Urm", "sh", "-c", 'mount --bind "$0" /etc/ssl/certs && exec "$@"')

    def cause(**settings: str) -> object:
        command = (*with_store, store, COURIER, "post", json.dumps(settings))
        return json.loads(run(*command, stdin=json.dumps(sample("test_alert"))).stdout)["cause"]

    with Receiver(public.server()) as receiver:
        assert cause(url=receiver.url) == ""
        private = str(Authority(tmp_path, "private").file)
        assert "unknown authority" in str(cause(url=receiver.url, ca_file=private))
        assert len(receiver.requests) == 1


@pytest.mark.parametrize(
    "name, days, cause",
    [
        ("elsewhere.test", (-1, 1), "is for another name"),
        ("localhost", (-2, -1), "has expired"),
        ("localhost", (1, 2), "is not valid yet; check the gateway's clock"),
    ],
)
def test_a_bad_certificate_is_refused(
    authority: Authority, name: str, days: tuple[int, int], cause: str
) -> None:
    with Receiver(authority.server(name, days)) as receiver:
        outcome = post_once(url=receiver.url, ca_file=authority.file)
        assert outcome.delivery == "unavailable" and cause in outcome.cause
        assert cause in complaint("probe", url=receiver.url, ca_file=authority.file)
        assert not receiver.requests


def test_mutual_tls(authority: Authority, tmp_path: Path) -> None:
    certificate, key = authority.issue("gateway")
    both = tmp_path / "both.pem"
    both.write_text(certificate.read_text() + key.read_text())
    with Receiver(authority.server(mutual=True)) as receiver:
        server = {"url": receiver.url, "ca_file": authority.file}
        outcome = post_once(**server)
        assert outcome.delivery == "unavailable" and "client certificate" in outcome.cause
        assert not receiver.requests
        post_once(client_certificate_file=certificate, client_key_file=key, **server)
        post_once(client_certificate_file=both, **server)
        assert len(receiver.messages()) == 2


def test_a_proxy_with_a_login(
    authority: Authority, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setenv("no_proxy", "*")
    login = tmp_path / "login"
    with Receiver(authority.server()) as receiver, Proxy("gw:p%41:ss") as proxy:
        with courier(
            url=receiver.url, ca_file=authority.file, proxy_url=proxy.url, proxy_login_file=login
        ) as sender:
            login.write_text("gw:wrong\n")
            assert "the proxy answered 407; check its login" in sender.post().cause
            login.write_text("gw:p%41:ss\n")
            assert sender.post().delivery == "done"
        assert proxy.tunnels == [f"localhost:{receiver.server_port}"]

        # The proxy's 200 for the tunnel must not pass for the receiver's.
        outcome = post_once(url=receiver.url, proxy_url=proxy.url, proxy_login_file=login)
        assert "the server's TLS certificate is from an unknown authority" in outcome.cause
        assert len(receiver.requests) == 1


def test_certificates_and_keys_are_checked_beforehand(authority: Authority) -> None:
    certificate, key = authority.issue("gateway")
    _, other_key = authority.issue("other")

    def check(**files: Path) -> str:
        return complaint("check", url="https://localhost/", **files)

    assert not check(
        ca_file=authority.file, client_certificate_file=certificate, client_key_file=key
    )
    assert "holds no certificate" in check(ca_file=key)
    assert "holds no private key" in check(client_certificate_file=certificate)
    assert "not the key of" in check(client_certificate_file=certificate, client_key_file=other_key)
