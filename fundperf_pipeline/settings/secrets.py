"""URLs that may hold a password or token: filling them in from the environment, and keeping them out of messages."""

import os
import re
from urllib.parse import quote, unquote

from fundperf_pipeline.errors import FundperfError

_VARIABLE = re.compile(r"\$\{(\w+)\}")
# The last @ before the path ends the password, which people paste unescaped.
# It is also found where the scheme, or one of its slashes, was forgotten.
_PASSWORD = re.compile(r"(?:(?<=://)|(?:^|(?<=:/))(?=[^/:@]*:[^/:\\]))([^/:@]*):(.*)@(?=[^@/]*(?:/|$))")
_SECRET_OPTION = re.compile(r"(?i)(?<![^?&; ])([\w.-]*(?:pass|pwd|secret|token|key|sig|credential)[\w.-]*)=([^&;]*)")


def filled_in(text: str) -> str:
    """With each ${NAME} from the environment, as it is there."""
    if missing := [name for name in _VARIABLE.findall(text) if name not in os.environ]:
        raise FundperfError(f"The environment variable {missing[0]} is not set, and fundperf.toml needs it.")
    return _VARIABLE.sub(lambda found: os.environ[found[1]], text)


def expanded(url: str) -> str:
    """With each ${NAME} from the environment. As a password it is escaped, so it may hold any character."""
    passwords = [range(*found.span(2)) for found in _PASSWORD.finditer(url)]

    def value(found: re.Match[str]) -> str:
        text = filled_in(found[0])
        return quote(text, safe="") if any(found.start() in span for span in passwords) else text

    return _VARIABLE.sub(value, url)


def shown(url: str) -> str:
    """As the settings have it, without its password and options. A ${NAME} stays a name."""
    return _SECRET_OPTION.sub(r"\1=***", _PASSWORD.sub(r"\1@", url).partition("?")[0])


def redacted(text: object, *urls: str) -> str:
    """A library's message about these URLs, on one line and without anything of them that may be secret."""
    secrets = {secret for url in urls for secret in _secrets(url) if secret}
    spellings = {each for secret in secrets for each in (secret, unquote(secret), quote(secret, safe=""))}
    message = str(text)
    for secret in sorted(spellings, key=len, reverse=True):
        message = re.sub(re.escape(secret), "***", message, flags=re.IGNORECASE)
    return " ".join(message.split())


def _secrets(url: str) -> set[str]:
    """A library cuts a password that was pasted unescaped, and then quotes a piece of it as the host or the port."""
    whole = _VARIABLE.sub(lambda found: os.environ.get(found[1], ""), url)
    passwords = {found[2] for found in _PASSWORD.finditer(whole)}
    pieces = {piece for password in passwords for piece in re.split(r"[@/:?#]", password) if len(piece) > 2}
    options = {found[2] for each in (whole, unquote(whole)) for found in _SECRET_OPTION.finditer(each)}
    return {os.environ.get(name, "") for name in _VARIABLE.findall(url)} | passwords | pieces | options
