"""What an account may do."""

from enum import StrEnum


class Role(StrEnum):
    """Each may do all that those before it may."""

    reader = "reader"
    preparer = "preparer"
    approver = "approver"

    def includes(self, other: str) -> bool:
        return list(Role).index(self) >= list(Role).index(Role(other))
