"""The errors that orderupto raises on purpose."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class InputError(ValueError):
    """An input is not allowed. The message names it, its value and what is allowed."""


class MistypedError(InputError):
    """A key or number is mistyped. A sweep stops for this, where it only flags a value's range."""


class UnstableError(InputError):
    """The inputs describe a system whose variances grow without bound."""


class ConvergenceError(RuntimeError):
    """A numerical method stopped without reaching its tolerance."""


class ModelWarning(UserWarning):
    """A result is as asked for, but rests on an assumption that these inputs strain."""


class RunError(RuntimeError):
    """A run failed for a reason that its message gives in full, such as a mismatch."""


def unknown_name(kind: str, name: object, allowed: Iterable[str]) -> str:
    """The message for a misspelt key, model or column, with the nearest allowed name."""
    names = list(allowed)
    by_lower_case = {known.lower(): known for known in names}
    nearest = get_close_matches(str(name).lower(), by_lower_case, n=1, cutoff=0.5)
    suggestion = f" Did you mean '{by_lower_case[nearest[0]]}'?" if nearest else ""
    listed = ", ".join(names[:30]) + (", ..." if len(names) > 30 else "")
    return f"unknown {kind} '{name}'.{suggestion} Allowed: {listed}"


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put a file name or a key in front of any input error raised inside."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{place}: {error}") from None
