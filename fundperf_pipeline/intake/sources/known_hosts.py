"""An SFTP server must show a key that OpenSSH's file of known hosts has for it. fsspec by itself accepts any."""

from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import paramiko

from fundperf_pipeline.errors import FundperfError

_PREFERRED_TO_RSA = ("ssh-ed25519", "ecdsa-sha2-nistp256", "ecdsa-sha2-nistp384", "ecdsa-sha2-nistp521")


class _OnlyKnownHosts(paramiko.MissingHostKeyPolicy):  # type: ignore[misc]
    def __init__(self, file: Path) -> None:
        self.file = file
        self.keys = paramiko.HostKeys(str(file) if file.exists() else None)

    def missing_host_key(self, client: paramiko.SSHClient, hostname: str, key: paramiko.PKey) -> None:
        if not self.keys.check(hostname, key):
            state = "is not the one" if self.keys.lookup(hostname) else "is not"
            raise FundperfError(
                f"its host key {key.fingerprint} {state} in {self.file}. Have the server's owner confirm the key,"
                " and add it there"
            )


def checking_options(file: Path, url: str) -> dict[str, Any]:
    """A server has keys of several kinds, so it is asked for a kind that the file has."""
    policy, server = _OnlyKnownHosts(file), urlsplit(url)
    host = str(server.hostname) if server.port in (None, 22) else f"[{server.hostname}]:{server.port}"
    known = policy.keys.lookup(host)
    unknown_kinds = [kind for kind in _PREFERRED_TO_RSA if known and kind not in known]
    return {"host_key_policy": policy, "disabled_algorithms": {"keys": unknown_kinds}}
