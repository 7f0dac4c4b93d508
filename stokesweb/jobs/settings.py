"""What an operator can set, from the environment."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from stokesweb.errors import BadValueError, InputError, quote
from stokesweb.parameters.kinds import Integer, Kind, Number


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _user_cache() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "stokesweb"


class _Folder(Kind):
    allowed = "a folder"

    def read(self, text: str) -> Path:
        return Path(text).expanduser().absolute()


class _Prefix(Kind):
    allowed = "a path such as /stokes/, in letters, digits, - and _"

    def read(self, text: str) -> str:
        parts = [part for part in text.split("/") if part]
        if not all(re.fullmatch(r"[\w~-][\w.~-]*", part, re.ASCII) for part in parts):
            raise BadValueError("is not a path")
        return "/".join(["", *parts, ""])


def _redis_url(text: str) -> str:
    """Unlike other values this one is never quoted, since it may hold a password."""
    name, user = "STOKESWEB_REDIS_URL", r"([\w.~%!$&'()*+,;=:-]*@)?"
    address = r"([\w.-]+|\[[0-9a-f:]+\])(:(?P<port>\d{1,5}))?(/\d*)?"
    match = re.fullmatch(f"rediss?://{user}{address}", text, re.ASCII)
    if not match or int(match["port"] or 0) > 65535:
        allowed = "redis[s]://[[user]:password@]host[:port][/db], with the password percent-encoded"
        raise InputError({name: f"{name} is not a Redis address. Allowed: {allowed}."})
    if not (find_spec("celery") and find_spec("redis")):
        raise InputError({name: f"{name} is set, which needs the extra stokesweb[cluster]."})
    return text


_VARIABLES: dict[str, Kind] = {
    "cache_dir": _Folder(),
    "cache_mb": Number(1, 1e6),
    "jobs": Integer(1, 1024),
    "queue": Integer(1, 1000),
    "time_limit": Number(1, 86400),
    "prefix": _Prefix(),
}


@dataclass(frozen=True)
class Settings:
    """Times are in seconds. docs/deployment.md describes those that have a variable."""

    cache_dir: Path = field(default_factory=_user_cache)
    cache_mb: float = 512
    jobs: int = field(default_factory=_cores)
    queue: int = 64
    time_limit: float = 300
    prefix: str = "/"
    redis_url: str = field(default="", repr=False)
    per_visitor: int = 4
    """How many jobs one browser may have running or waiting."""
    idle_timeout: float = 10
    """How long a page may be silent before it no longer counts as watching."""

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> "Settings":
        """Read the ``STOKESWEB_*`` variables. Raises `InputError`."""
        values: dict[str, Any] = {}
        for name, kind in _VARIABLES.items():
            variable = f"STOKESWEB_{name.upper()}"
            if text := environment.get(variable):
                try:
                    values[name] = kind.read(text)
                except BadValueError as error:
                    message = f"{variable} = {quote(text)} {error}. Allowed: {kind.allowed}."
                    raise InputError({variable: message}) from None
        if url := environment.get("STOKESWEB_REDIS_URL", "").strip():
            values["redis_url"] = _redis_url(url)
        return cls(**values)
