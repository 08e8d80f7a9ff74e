"""Which column of a user's table holds which of our keys."""

import re
from collections.abc import Callable, Iterable

from orderupto.errors import InputError


def key_of(header: str) -> str:
    """A header as a key is spelt.

    >>> key_of(" Lead time"), key_of("ON-HAND")
    ('lead_time', 'on_hand')
    """
    return re.sub(r"[\s_-]+", "_", header.strip().casefold())


def headers_by_key(headers: Iterable[str], is_key: Callable[[str], bool]) -> dict[str, str]:
    """The header of each key that one of the headers spells. Other headers are passed over."""
    found: dict[str, str] = {}
    for header in headers:
        key = key_of(header)
        if key in found:
            raise InputError(f"the column '{key}' is repeated; keep one")
        if is_key(key):
            found[key] = header
    return found
