"""An SFTP server is trusted exactly where OpenSSH's own client trusts it."""

import getpass
import os
import subprocess

import pytest

from tests.intake.servers import make_key, sshd
from tests.intake.sources.asker import Asker

pytestmark = pytest.mark.slow

# The server's keys are ed25519, ecdsa and rsa. An authority that a case names has signed one of them.
CERTIFICATES = {
    "ca": ("ed25519", "-h", "-n", "other.example.org,127.0.0.1"),
    "rsa_ca": ("rsa", "-h", "-n", "127.0.0.1"),
    "expired_ca": ("ecdsa", "-h", "-n", "127.0.0.1", "-V", "20200101:20200102"),
    "others_ca": ("ecdsa", "-h", "-n", "other.example.org"),
}
CASES = {
    "{host} {ed25519}": None,
    "{host} {ecdsa} a comment": None,
    "{host} {rsa}": None,
    "{host} {old}\n{host} {ed25519}": None,
    "{hashed} {ecdsa}": None,
    "other.example.org,{host} {ecdsa}": None,
    "[127.0.0.?]:* {ecdsa}": None,
    "127.0.0.1 {ed25519}": None,
    "# Zürich\r\n\r\n  {host}\t{ecdsa}\r\n": None,
    "broken\n{host} ssh-rsa AAA\n|1|x {old}\n@odd * {old}\n{host} ssh-new AAAA\n{host} {ecdsa}": None,
    "@revoked * {old}\n@cert-authority *.example.org {old}\n{host} {ecdsa}": None,
    "@cert-authority * {old}\n{host} {ecdsa}": None,
    "@cert-authority * {ca}": None,
    "@cert-authority 127.0.0.1 {rsa_ca}": None,
    "": "is not in",
    "#{host} {ecdsa}": "is not in",
    "[127.0.0.1]:1 {ecdsa}": "is not in",
    "*,!{host},!127.0.0.1 {ecdsa}": "is not in",
    "@cert-authority *.example.org {ca}": "is not in",
    "{host} {old}": "is not the one in",
    "{host} {ca}": "is not the one in",
    "{host} {old}\n127.0.0.1 {ed25519}": "is not the one in",
    "{host} {ecdsa}\n@revoked * {ecdsa}": "is revoked in",
    "@cert-authority * {ca}\n@revoked * {ca}": "is revoked in",
    "@cert-authority * {ca}\n@revoked * {ed25519}": "is revoked in",
    "@cert-authority * {ed25519}\n# {ca}": "has no valid certificate in",
    "@cert-authority * {expired_ca}": "has no valid certificate in",
    "@cert-authority * {others_ca}": "has no valid certificate in",
}


@pytest.fixture(scope="module")
def keys(tmp_path_factory):
    pytest.importorskip("paramiko")
    folder = tmp_path_factory.mktemp("keys")
    public = {name: make_key(folder / name).strip() for name in (*CERTIFICATES, "old")}
    return folder, public | {kind: make_key(folder / kind, kind).strip() for kind in ("ed25519", "ecdsa", "rsa")}


@pytest.mark.parametrize(("lines", "refusal"), CASES.items())
def test_known_hosts_is_read_as_openssh_reads_it(keys, tmp_path, lines, refusal):
    folder, public = keys
    more = f"HostKey {folder}/rsa\n"
    if authority := next((name for name in CERTIFICATES if f"{{{name}}}" in lines), None):
        signed, *terms = CERTIFICATES[authority]
        subprocess.run(["ssh-keygen", "-qs", authority, "-I", "host", *terms, f"{signed}.pub"], cwd=folder, check=True)
        more += f"HostCertificate {folder}/{signed}-cert.pub\n"
    for kind in ("ed25519", "ecdsa"):
        (tmp_path / kind).symlink_to(folder / kind)
    (tmp_path / "nav.csv").write_text("prices")
    with sshd(tmp_path, "", more) as port:
        host, file = f"[127.0.0.1]:{port}", tmp_path / "known_hosts"
        file.write_text(f"{host} {public['old']}\n")
        subprocess.run(["ssh-keygen", "-H", "-f", file], check=True, capture_output=True)
        file.write_bytes(lines.format(host=host, hashed=file.read_text().split()[0], **public).encode("latin-1"))
        settings = [f"UserKnownHostsFile={file}", f"GlobalKnownHostsFile={os.devnull}", "StrictHostKeyChecking=yes"]
        settings += [f"Port={port}", f"IdentityFile={tmp_path}/user", "IdentityAgent=none", "UpdateHostKeys=no"]
        command = ["sftp", "-F", "none", "-b", os.devnull, *(f"-o{each}" for each in settings), "127.0.0.1"]
        openssh = subprocess.run(command, capture_output=True, text=True)
        assert (openssh.returncode == 0) == (refusal is None), openssh.stderr

        options = {"key_filename": f"{tmp_path}/user", "allow_agent": False, "look_for_keys": False}
        url = f"sftp://{getpass.getuser()}@127.0.0.1:{port}{tmp_path}/nav.csv"
        ask = Asker(url, known_hosts=str(file), options=options)
        assert ask() == ({} if refusal else {"nav.csv": "prices"}), ask.fault
    assert not refusal or (ask.fault.startswith("its host key SHA256:") and f"{refusal} {file}" in ask.fault)


def test_a_port_among_the_options_picks_its_line(sftp):
    sftp.out.mkdir()
    options = {"key_filename": f"{sftp.keys}/user", "allow_agent": False, "look_for_keys": False}
    url = f"sftp://{getpass.getuser()}:${{SFTP_PASSWORD}}@127.0.0.1{sftp.out}"
    ask = Asker(url, known_hosts=str(sftp.known_hosts), options=options | {"port": sftp.line.port})
    assert (ask(), ask.fault) == ({}, None)
