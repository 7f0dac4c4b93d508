"""Query strings and pasted links, to and from key–text pairs."""

import re
from collections.abc import Mapping
from urllib.parse import quote as escape
from urllib.parse import unquote

from stokesweb.errors import InputError

MAX_QUERY = 8000
_TRACKING = re.compile(r"utm_\w+|(fb|g|d|ms|y)clid|mc_[ce]id|igshid|_ga|_gl")
_ENCODED = re.compile(r"%2[b89f]", re.IGNORECASE)  # + ( ) /, which address bars leave alone
_ADDRESS = re.compile(r"[a-z][a-z0-9+.-]*://|/|[\w.-]+(:\d+/?|/)[^=]*$", re.IGNORECASE)


def split(query: str) -> list[tuple[str, str]]:
    """The pairs of a query or a whole link, with keys in lower case and tracking keys dropped."""
    if len(query) > MAX_QUERY:
        raise InputError(
            {"query": f"The query has {len(query)} characters; at most {MAX_QUERY} are allowed."}
        )
    text = query.strip()
    before, mark, after = text.partition("?")
    if _ADDRESS.match(before) or (mark and "=" not in before):
        text = after.partition("#")[0]
    pairs = []
    for item in re.split(r"&(?:amp;)*", text, flags=re.IGNORECASE):
        key, _, value = item.partition("=")
        key = unquote(key.replace("+", " ")).strip().lower()
        # A typed "+" is a plus sign. It is a space only in a value that a form has encoded.
        if _ENCODED.search(value):
            value = value.replace("+", " ")
        if (key or value.strip()) and not _TRACKING.fullmatch(key):
            pairs.append((key, unquote(value)))
    return pairs


def join(texts: Mapping[str, str]) -> str:
    """The query string that `split` reads back as these pairs."""
    return "&".join(
        f"{escape(key, errors='replace')}={escape(text, safe=',;', errors='replace')}"
        for key, text in texts.items()
    )
