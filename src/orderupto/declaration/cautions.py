"""Warnings about a result: once for a call of many points, and at the caller's own line."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from orderupto.errors import ModelWarning

_topics_raised: ContextVar[set[str]] = ContextVar("topics_raised")


@contextmanager
def each_topic_once() -> Iterator[None]:
    token = _topics_raised.set(set())
    try:
        yield
    finally:
        _topics_raised.reset(token)


def caution(topic: str, message: str) -> None:
    """Warn, unless an earlier point of this call has warned of the same topic."""
    raised = _topics_raised.get(set())
    if topic in raised:
        return
    raised.add(topic)
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("orderupto."):
        frame, level = frame.f_back, level + 1
    warnings.warn(f"{topic}: {message}", ModelWarning, stacklevel=level)
