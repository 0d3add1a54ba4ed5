"""An SFTP server must show a key that OpenSSH's file of known hosts has for it. fsspec by itself accepts any.

AsyncSSH reads the file. paramiko, which connects, knows no patterns or markers, and only one key of a type.
"""

import base64
import time
from collections.abc import Iterable
from contextlib import suppress
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import asyncssh
import paramiko
from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives import serialization as ssh

from fundperf_pipeline.errors import FundperfError


class _OnlyKnownHosts(paramiko.MissingHostKeyPolicy):  # type: ignore[misc]
    """Its sets hold keys as a .pub file has them, without the comment."""

    def __init__(self, file: Path, host: str, port: int | None) -> None:
        self.file, self.host, lines = file, host, asyncssh.SSHKnownHosts()
        for line in file.read_text("utf-8", "replace").splitlines() if file.exists() else ():
            # OpenSSH passes over a broken line.
            with suppress(ValueError):
                lines.load(line)
        # It also takes a host's plain name for any port that has no key of its own.
        names = [host] if port in (None, 22) else [f"[{host}]:{port}", host]
        found = [lines.match(name, "", None) for name in names]
        self.keys = _written(found[0][0] or found[-1][0])
        self.authorities = _written(key for each in found for key in each[1])
        self.revoked = _written(key for each in found for key in each[2])

    def missing_host_key(self, client: paramiko.SSHClient, hostname: str, key: paramiko.PKey) -> None:
        written, signer = f"{key.get_name()} {key.get_base64()}", self._signer(key)
        if self.revoked & {written, signer}:
            raise FundperfError(f"its host key {key.fingerprint} is revoked in {self.file}. Ask the server's owner")
        if written not in self.keys and signer not in self.authorities:
            state = "is not the one" if self.keys else "has no valid certificate" if self.authorities else "is not"
            raise FundperfError(
                f"its host key {key.fingerprint} {state} in {self.file}. Have the server's owner confirm the key,"
                " and add it there"
            )

    def rank(self, algorithm: str) -> tuple[bool, bool]:
        """Rank a type of key. A server has several, so it is asked for one that the file can vouch for."""
        kind = "ssh-rsa" if algorithm.startswith("rsa-") else algorithm.partition("-cert-")[0]
        return ("-cert-" in algorithm) != bool(self.authorities), kind not in {key.split()[0] for key in self.keys}

    def _signer(self, key: paramiko.PKey) -> str | None:
        """Return who has signed the key's certificate, if that is for this host and in force (PROTOCOL.certkeys)."""
        if not (blob := key.public_blob):
            return None
        with suppress(InvalidSignature, ValueError):
            certificate = ssh.load_ssh_public_identity(blob.key_type.encode() + b" " + base64.b64encode(blob.key_blob))
            if (
                isinstance(certificate, ssh.SSHCertificate)
                and certificate.type == ssh.SSHCertificateType.HOST
                and certificate.valid_after <= time.time() < certificate.valid_before
                and any(fnmatchcase(self.host, name.decode()) for name in certificate.valid_principals)
                and not certificate.critical_options
            ):
                certificate.verify_cert_signature()
                return certificate.signature_key().public_bytes(ssh.Encoding.OpenSSH, ssh.PublicFormat.OpenSSH).decode()
        return None


def _written(keys: Iterable[asyncssh.SSHKey]) -> set[str]:
    return {b" ".join(key.export_public_key().split()[:2]).decode() for key in keys}


def checking_options(file: Path, host: str, port: int | None) -> dict[str, Any]:
    policy = _OnlyKnownHosts(file, host, port)

    class Transport(paramiko.Transport):  # type: ignore[misc]
        @property
        def preferred_keys(self) -> tuple[str, ...]:
            return tuple(sorted(super().preferred_keys, key=policy.rank))

    return {"host_key_policy": policy, "transport_factory": Transport}
