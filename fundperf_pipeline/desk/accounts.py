"""The desk's accounts, in a file that only its owner reads."""

import os
import re
import stat
from dataclasses import dataclass
from pathlib import Path

from argon2 import PasswordHasher
from filelock import FileLock
from pydantic import TypeAdapter

from fundperf_pipeline.desk.roles import Role
from fundperf_pipeline.errors import FundperfError, UsageError, did_you_mean
from fundperf_pipeline.warehouse.workspace import Workspace

FILE = "accounts.json"
COLUMNS = ("name", "role")
SHORTEST_PASSWORD = 8
HASHER = PasswordHasher()


@dataclass(frozen=True)
class Account:
    name: str
    role: Role
    password_hash: str


_STORED = TypeAdapter(list[Account])


def read_accounts(workspace: Workspace) -> dict[str, Account]:
    """Read them by their names in lower case, as `four_eyes` tells no two apart by that."""
    file = workspace.root / FILE
    try:
        if os.name == "posix" and file.stat().st_mode & (stat.S_IRWXG | stat.S_IRWXO):
            raise FundperfError(f"Others than its owner have rights to {file}. Take them away: chmod 600 {file}")
        return {each.name.casefold(): each for each in _STORED.validate_json(file.read_bytes())}
    except FileNotFoundError:
        return {}
    except ValueError:
        raise FundperfError(f"{file} is damaged. Restore it, or delete it and add the accounts again.") from None


def list_accounts(workspace: Workspace) -> list[tuple[str, str]]:
    return sorted((each.name, str(each.role)) for each in read_accounts(workspace).values())


def check_new_name(workspace: Workspace, name: str) -> None:
    if not re.fullmatch(r"\w[\w.@-]{0,63}", name):
        raise UsageError("A name has up to 64 letters, digits, and the signs . _ - and @.")
    if name.casefold() in read_accounts(workspace):
        raise UsageError(f"{name} has an account already. For another role or password, remove it and add it again.")


def add_account(workspace: Workspace, name: str, role: Role, password: str) -> None:
    if len(password) < SHORTEST_PASSWORD:
        raise UsageError(f"A password has at least {SHORTEST_PASSWORD} characters.")
    with FileLock(workspace.state / "accounts.lock"):
        check_new_name(workspace, name)
        _write(workspace, [*read_accounts(workspace).values(), Account(name, role, HASHER.hash(password))])


def remove_account(workspace: Workspace, name: str) -> None:
    with FileLock(workspace.state / "accounts.lock"):
        accounts = read_accounts(workspace)
        if not accounts.pop(name.casefold(), None):
            raise UsageError(f"There is no account {name}.{did_you_mean(name, accounts)}")
        _write(workspace, list(accounts.values()))


def _write(workspace: Workspace, accounts: list[Account]) -> None:
    draft = Path(workspace.root, f".{FILE}.new")
    draft.unlink(missing_ok=True)
    draft.touch(0o600, exist_ok=False)
    draft.write_bytes(_STORED.dump_json(accounts, indent=1))
    draft.replace(workspace.root / FILE)
