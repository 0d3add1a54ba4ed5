"""Real servers on 127.0.0.1 for sources to ask, and a line to them that can fail."""

import getpass
import os
import shutil
import socket
import subprocess
import threading
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

SSHD = shutil.which("sshd", path=os.pathsep.join([os.environ["PATH"], "/usr/sbin"]))


def make_key(path, kind="ed25519", passphrase=""):
    """Returns the public key."""
    subprocess.run(["ssh-keygen", "-q", "-t", kind, "-N", passphrase, "-C", "", "-f", path], check=True)
    return Path(f"{path}.pub").read_text()


@contextmanager
def sshd(folder, passphrase):
    """Yields the port. The user logs in with the key `user`, and the server has the keys `ed25519` and `ecdsa`."""
    if not SSHD or (os.geteuid() == 0 and not Path("/run/sshd").is_dir()):
        pytest.skip("OpenSSH's server is not installed, or lacks /run/sshd")
    make_key(folder / "user", passphrase=passphrase)
    for kind in ("ed25519", "ecdsa"):
        make_key(folder / kind, kind)
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    (folder / "config").write_text(
        f"ListenAddress 127.0.0.1:{port}\nHostKey {folder}/ed25519\nHostKey {folder}/ecdsa\nPidFile none\n"
        f"AuthorizedKeysFile {folder}/user.pub\nAllowUsers {getpass.getuser()}\nStrictModes no\n"
        "AuthenticationMethods publickey\nDisableForwarding yes\nSubsystem sftp internal-sftp\n"
        "ForceCommand internal-sftp\n"
    )
    log = folder / "log"
    with subprocess.Popen([SSHD, "-D", "-f", folder / "config", "-E", log]) as server:
        try:
            while not (log.exists() and "listening" in log.read_text()):
                assert server.poll() is None, log.read_text()
                time.sleep(0.05)
            yield port
        finally:
            server.terminate()


class Line:
    """A port that leads to a server's. Once the server has sent `lasts` bytes on a connection, the line is cut, or
    with `trickles` passes on a byte at a time. `received` counts what came through."""

    def __init__(self, server_port):
        self.server_port, self.lasts, self.trickles, self.received = server_port, float("inf"), False, 0
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.port = self.listener.getsockname()[1]
        threading.Thread(target=self._serve, daemon=True).start()

    def close(self):
        self.listener.shutdown(socket.SHUT_RDWR)
        self.listener.close()

    def _serve(self):
        with suppress(OSError):
            while True:
                client, server = self.listener.accept()[0], socket.create_connection(("127.0.0.1", self.server_port))
                threading.Thread(target=self._relay, args=(client, server, False), daemon=True).start()
                threading.Thread(target=self._relay, args=(server, client, True), daemon=True).start()

    def _relay(self, source, target, is_answer):
        left = self.lasts if is_answer else float("inf")
        with suppress(OSError):
            while left > 0 and (data := source.recv(16384)):
                self.received += len(data) * is_answer
                target.sendall(data)
                left -= len(data)
            while self.trickles and (data := source.recv(1)):
                target.sendall(data)
                time.sleep(0.1)
        for end in (source, target):
            with suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)
        source.close()
