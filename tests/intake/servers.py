"""Real servers on 127.0.0.1 for sources to ask, and a line to them that can fail."""

import getpass
import http.server
import io
import os
import shutil
import socket
import subprocess
import threading
import time
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import ClassVar

import pytest

SSHD = shutil.which("sshd", path=os.pathsep.join([os.environ["PATH"], "/usr/sbin"]))


def make_key(path, kind="ed25519", passphrase=""):
    """Returns the public key."""
    subprocess.run(["ssh-keygen", "-q", "-t", kind, "-N", passphrase, "-C", "", "-f", path], check=True)
    return Path(f"{path}.pub").read_text()


@contextmanager
def sshd(folder, passphrase, more=""):
    """Yields the port. The user logs in with the key `user`. The server has the keys `ed25519` and `ecdsa`, which are
    made unless they are there, and `more` settings."""
    if not SSHD or (os.geteuid() == 0 and not Path("/run/sshd").is_dir()):
        pytest.skip("OpenSSH's server is not installed, or lacks /run/sshd")
    make_key(folder / "user", passphrase=passphrase)
    for kind in ("ed25519", "ecdsa"):
        if not (folder / kind).exists():
            make_key(folder / kind, kind)
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    (folder / "config").write_text(
        f"ListenAddress 127.0.0.1:{port}\nHostKey {folder}/ed25519\nHostKey {folder}/ecdsa\nPidFile none\n"
        f"AuthorizedKeysFile {folder}/user.pub\nAllowUsers {getpass.getuser()}\nStrictModes no\n"
        "AuthenticationMethods publickey\nDisableForwarding yes\nSubsystem sftp internal-sftp\n"
        f"ForceCommand internal-sftp\n{more}"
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


@contextmanager
def web_server(answer=None, folder=None, tls=None):
    """Yields the address. `answer` takes a request, and gives its status, text and any headers. Where it gives None,
    the files of `folder` are served."""

    class Handler(http.server.SimpleHTTPRequestHandler):
        def send_head(self):
            if not (answered := answer and answer(self)):
                return super().send_head()
            status, text, headers = (*answered, {})[:3]
            self.send_response(status)
            for header in ({"Content-Length": len(text.encode())} | headers).items():
                self.send_header(*header)
            self.end_headers()
            return io.BytesIO(text.encode())

        def log_message(self, *_):
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder)) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"{'https' if tls else 'http'}://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


@contextmanager
def ftp_server(folder, password, forbidden=(), without=()):
    """Yields the port. The user `me` cannot list the `forbidden` folders, and the server is `without` some commands."""
    pytest.importorskip("pyftpdlib")
    from pyftpdlib.authorizers import DummyAuthorizer
    from pyftpdlib.handlers import FTPHandler
    from pyftpdlib.ioloop import IOLoop
    from pyftpdlib.servers import FTPServer

    class Handler(FTPHandler):
        authorizer, auth_failed_timeout = DummyAuthorizer(), 0.01
        proto_cmds: ClassVar = {name: each for name, each in FTPHandler.proto_cmds.items() if name not in without}

    Handler.authorizer.add_user("me", password, str(folder))
    for each in forbidden:
        Handler.authorizer.override_perm("me", str(each), "e", recursive=True)
    server, stopped = FTPServer(("127.0.0.1", 0), Handler, IOLoop()), threading.Event()

    def serve():
        while not stopped.is_set():
            server.serve_forever(timeout=0.01, blocking=False, handle_exit=False)
        server.close_all()

    (thread := threading.Thread(target=serve, daemon=True)).start()
    try:
        yield server.address[1]
    finally:
        stopped.set()
        thread.join()


@contextmanager
def s3_server():
    """Yields the address."""
    server = pytest.importorskip("moto.server").ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    try:
        yield f"http://127.0.0.1:{server.get_host_and_port()[1]}"
    finally:
        server.stop()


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
