"""URLs that may hold a password or token: filling them in from the environment, and keeping them out of messages."""

import os
import re
from collections.abc import Iterator
from typing import Any
from urllib.parse import quote, unquote

from fundperf_pipeline.errors import FundperfError

WEB = re.compile(r"(?i)https?://")

_VARIABLE = re.compile(r"\$\{(\w+)\}")
# The last @ before the path ends the password, which people paste unescaped.
# It is also found where the scheme, or one of its slashes, was forgotten.
_PASSWORD = re.compile(r"(?:(?<=://)|(?:^|(?<=:/))(?=[^/:@]*:[^/:\\]))([^/:@]*):(.*)@(?=[^@/]*(?:/|$))")
_SECRET_NAME = r"(?:pass|pwd|secret|token|key|sig|credential|auth(?!entication)|cookie)"
_SECRET_OPTION = re.compile(rf"(?i)(?<![^?&; ])([\w.-]*{_SECRET_NAME}[\w.-]*)=([^&;]*)")
# A web address can have a token under any name: as its user, or in its path, query string or fragment.
_WEB_USER = re.compile(r"(?i)(https?://)([^/?#\s]*)@")
_WEB_PATH = re.compile(r"(?i)(https?://[^/\s]*)(?=/)\S*?(/[\w-]+\.[a-z]{3,7})?(?!\S)")
_WEB_QUERY = re.compile(r"(?i)(https?://[^?#\s]*)[?#](\S*)")
# A shorter value in a query string is taken for an ordinary word or number.
_SHORTEST_TOKEN = 6


def filled_in(text: Any) -> Any:
    """Replace each ${NAME} from the environment, as it is there, also inside tables."""
    if isinstance(text, dict):
        return {key: filled_in(each) for key, each in text.items()}
    if not isinstance(text, str):
        return text
    if missing := [name for name in _VARIABLE.findall(text) if name not in os.environ]:
        raise FundperfError(f"The environment variable {missing[0]} is not set, and fundperf.toml needs it.")
    return _VARIABLE.sub(lambda found: os.environ[found[1]], text)


def expanded(url: str) -> str:
    """Replace each ${NAME} from the environment. As a password it is escaped, so it may hold any character."""
    passwords = [range(*found.span(2)) for found in _PASSWORD.finditer(url)]

    def value(found: re.Match[str]) -> str:
        text: str = filled_in(found[0])
        return quote(text, safe="") if any(found.start() in span for span in passwords) else text

    return _VARIABLE.sub(value, url)


def partly_expanded(url: str) -> str:
    """Replace each ${NAME} from the environment, unless it is named as a secret is, such as ${API_TOKEN}."""

    def value(found: re.Match[str]) -> str:
        text = os.environ.get(found[1], found[0])
        return found[0] if re.search(f"(?i){_SECRET_NAME}", found[1]) and "://" not in text else text

    return _VARIABLE.sub(value, url)


def without_secrets(url: str) -> str:
    """Return what a URL asks for, whatever the password or token. Do not show it: a token may have any name."""
    place, _, query = partly_expanded(_WEB_USER.sub(r"\1", url)).partition("?")
    return _SECRET_OPTION.sub(r"\1=***", _PASSWORD.sub(r"\1@", place) + "?" + unquote(query))


def without_login(url: str) -> str:
    """Return the URL as the settings have it, without its password and options. A ${NAME} stays a name."""
    return _SECRET_OPTION.sub(r"\1=***", _PASSWORD.sub(r"\1@", url).partition("?")[0])


def shown(url: str) -> str:
    """Strip a URL of all that may be secret. It ends where a password cannot be told from a query with an @."""
    url = _PASSWORD.sub(lambda found: found[1] + ("?" if "?" in found[2] else "@"), url)
    return _without_web_tokens(without_login(url))


def as_query_strings(options: dict[str, Any]) -> Iterator[str]:
    """Write a driver's options as the functions for URLs take them."""
    for key, each in options.items():
        yield from as_query_strings(each) if isinstance(each, dict) else [f"?{key}={each}"]


def redacted(text: object, *urls: str) -> str:
    """Put a library's message about these URLs on one line, without anything of them that may be secret."""
    secrets = {secret for url in urls for secret in _secrets(url) if secret}
    spellings = {each for secret in secrets for each in (secret, unquote(secret), quote(secret, safe=""))}
    message = str(text)
    for secret in sorted(spellings, key=len, reverse=True):
        # With key=4, a 401 must stay one.
        pattern = re.escape(secret) if len(secret) > 3 else rf"(?<![^\W_]){re.escape(secret)}(?![^\W_])"
        message = re.sub(pattern, "***", message, flags=re.IGNORECASE)
    return " ".join(_without_web_tokens(message).split())


def _without_web_tokens(text: str) -> str:
    """Leave the server of each web address, and its file if it names one."""
    return _WEB_PATH.sub(r"\1/…\2", _WEB_QUERY.sub(r"\1", _WEB_USER.sub(r"\1", text)))


def _secrets(url: str) -> set[str]:
    """Collect a URL's secrets, and a password's pieces: a library cuts an unescaped one, and quotes it as the host."""
    whole = _VARIABLE.sub(lambda found: os.environ.get(found[1], ""), url)
    passwords = {found[2] for found in _PASSWORD.finditer(whole)}
    pieces = {piece for password in passwords for piece in re.split(r"[@/:?#]", password) if len(piece) > 2}
    options = {found[2] for each in (whole, unquote(whole)) for found in _SECRET_OPTION.finditer(each)}
    web = [re.split("[&;#:]", found[2]) for pattern in (_WEB_USER, _WEB_QUERY) for found in pattern.finditer(whole)]
    values = {pair.split("=", 1)[-1] for pairs in web for pair in pairs}
    tokens = {value for value in values if len(value) >= _SHORTEST_TOKEN}
    return {os.environ.get(name, "") for name in _VARIABLE.findall(url)} | passwords | pieces | options | tokens
