"""Who is at the desk: by the link that it printed, or by an account's password."""

import math
import secrets
import threading
import time
from dataclasses import dataclass

from argon2.exceptions import VerificationError

from fundperf_pipeline.desk.accounts import HASHER, Account, read_accounts
from fundperf_pipeline.desk.roles import Role
from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.warehouse.locks import current_user
from fundperf_pipeline.warehouse.workspace import Workspace

SESSION_SECONDS = 12 * 3600
# The wrong passwords that cost no time. An office shares its address, so that has more.
_FREE_GUESSES = {"name": 3, "address": 20}
_LONGEST_WAIT, _FORGOTTEN_AFTER = 300, 3600


def is_same_secret(given: object, secret: str | None) -> bool:
    return bool(secret) and secrets.compare_digest(str(given).encode(errors="replace"), str(secret).encode())


@dataclass(frozen=True)
class _Session:
    account: Account
    ends: float


class Access:
    """A desk that starts with no accounts has a `link_token`, which works for as long as there are none."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self.link_token = None if read_accounts(workspace) else secrets.token_urlsafe(32)
        self._system_user = Account(current_user(), Role.approver, "")
        self._sessions: dict[str, _Session] = {}
        self._failures: dict[tuple[str, str], tuple[int, float]] = {}
        # One password is checked at a time, so that guesses sent at once are counted, and take no more memory.
        self._checking = threading.Lock()

    @property
    def needs_account(self) -> bool:
        return not self.link_token or bool(read_accounts(self._workspace))

    def account_of(self, session: str) -> Account | None:
        """Find whose session it is. It ends as soon as its account is removed or changed."""
        if not (found := self._sessions.get(session)) or found.ends < time.monotonic():
            return None
        if found.account is self._system_user:
            return None if self.needs_account else found.account
        return found.account if found.account in read_accounts(self._workspace).values() else None

    def enter_by_link(self, token: str) -> str | None:
        is_right = is_same_secret(token, self.link_token) and not self.needs_account
        return self._begin(self._system_user) if is_right else None

    def sign_in(self, name: str, password: str, address: str) -> str:
        keys = ("name", name.strip().casefold()[:64]), ("address", address)
        with self._checking:
            now = time.monotonic()
            self._failures = {key: each for key, each in self._failures.items() if now - each[1] < _FORGOTTEN_AFTER}
            if (wait := max(map(self._free_at, keys)) - now) > 0:
                raise UsageError(f"There were too many wrong passwords. Try again in {math.ceil(wait)} seconds.")
            account = read_accounts(self._workspace).get(keys[0][1])
            if _has_password(account, password) and account:
                self._failures.pop(keys[0], None)
                return self._begin(account)
            self._failures |= {key: (self._failures.get(key, (0,))[0] + 1, time.monotonic()) for key in keys}
        raise UsageError("The name or the password is wrong.")

    def sign_out(self, session: str) -> None:
        self._sessions.pop(session, None)

    def _free_at(self, key: tuple[str, str]) -> float:
        count, last = self._failures.get(key, (0, -math.inf))
        beyond = count - _FREE_GUESSES[key[0]]
        return last + min(2.0 ** min(beyond + 1, 10), _LONGEST_WAIT) if beyond >= 0 else -math.inf

    def _begin(self, account: Account) -> str:
        session = secrets.token_urlsafe(32)
        self._sessions[session] = _Session(account, time.monotonic() + SESSION_SECONDS)
        return session


def _has_password(account: Account | None, password: str) -> bool:
    if not account:
        # This takes as long as a check, so that the time does not tell which names exist.
        HASHER.hash(password)
        return False
    try:
        return HASHER.verify(account.password_hash, password)
    except VerificationError:
        return False
