"""FTP whose `tls` checks the server's certificate. fsspec by itself accepts any, and has no option for it."""

import ssl
from ftplib import FTP_TLS

from fsspec.implementations.ftp import FTPFileSystem

from fundperf_pipeline.errors import FundperfError


class VerifyingFtp(FTPFileSystem):  # type: ignore[misc]
    def _connect(self) -> None:
        if not self.tls:
            super()._connect()
            return
        self.ftp = FTP_TLS(context=ssl.create_default_context(), timeout=self.timeout, encoding=self.encoding)
        if self.tls is not True:
            raise FundperfError("implicit TLS is not supported. Set tls = true, with the port for explicit TLS")
        self.ftp.connect(self.host, self.port)
        self.ftp.login(*self.cred)
