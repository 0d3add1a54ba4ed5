"""URLs that may hold a password or token: filling them in from the environment, and keeping them out of messages."""

import os
import re
from urllib.parse import quote, unquote

from fundperf_pipeline.errors import FundperfError

_VARIABLE = re.compile(r"\$\{(\w+)\}")
# The last @ before the path ends the password, which people paste unescaped.
_PASSWORD = re.compile(r"(?<=://)([^/:@]*):(.*)@(?=[^@/]*(?:/|$))")
_SECRET_OPTION = re.compile(r"(?i)(?<=[?&;])([\w.-]*(?:pass|pwd|secret|token|key|sig|credential)[\w.-]*)=([^&;]*)")


def expanded(url: str) -> str:
    """With each ${NAME} from the environment. As a password it is escaped, so it may hold any character."""
    if missing := [name for name in _VARIABLE.findall(url) if name not in os.environ]:
        raise FundperfError(f"The environment variable {missing[0]} is not set, and fundperf.toml needs it.")
    passwords = [range(*found.span(2)) for found in _PASSWORD.finditer(url)]

    def value(found: re.Match[str]) -> str:
        text = os.environ[found[1]]
        return quote(text, safe="") if any(found.start() in span for span in passwords) else text

    return _VARIABLE.sub(value, url)


def shown(url: str) -> str:
    """As the settings have it, without its password and options. A ${NAME} stays a name."""
    return _PASSWORD.sub(r"\1@", url).partition("?")[0]


def redacted(text: object, url: str) -> str:
    """A library's message about this URL, on one line and without anything of it that may be secret."""
    whole = _VARIABLE.sub(lambda found: os.environ.get(found[1], ""), url)
    secrets = {os.environ.get(name, "") for name in _VARIABLE.findall(url)}
    secrets |= {found[2] for pattern in (_PASSWORD, _SECRET_OPTION) for found in pattern.finditer(whole)}
    spellings = {each for secret in secrets if secret for each in (secret, unquote(secret), quote(secret, safe=""))}
    message = str(text)
    for secret in sorted(spellings, key=len, reverse=True):
        message = message.replace(secret, "***")
    return " ".join(message.split())
