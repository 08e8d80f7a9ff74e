"""Warnings about a result: once for a call of many points, and at the caller's own line."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from orderupto.errors import ModelWarning


class UnsettledWarning(ModelWarning):
    """A simulated run has not reached a steady state. A sweep marks its row."""


@dataclass
class Call:
    """A model's call in progress. `point` gives the inputs that set the current point apart."""

    topics_raised: set[str] = field(default_factory=set)
    point: str = ""


_call: ContextVar[Call] = ContextVar("call")


@contextmanager
def each_topic_once() -> Iterator[Call]:
    token = _call.set(call := Call())
    try:
        yield call
    finally:
        _call.reset(token)


def caution(topic: str, message: str) -> None:
    """Warn, unless an earlier point of this call has warned of the same topic."""
    raised = _call.get(Call()).topics_raised
    if topic not in raised:
        raised.add(topic)
        _warn(ModelWarning, f"{topic}: {message}")


def caution_unsettled(reason: str) -> None:
    """Warn at every such point and name it, because the other points of the call may be sound."""
    point = _call.get(Call()).point
    run = f"the run at {point}" if point else "the run"
    _warn(UnsettledWarning, f"{run} has not settled: {reason}")


def _warn(category: type[Warning], message: str) -> None:
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("orderupto."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
