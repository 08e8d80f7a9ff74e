"""Which `policy_parameters` a user's policy takes, by its signature."""

import inspect
from collections.abc import Callable, Collection, Iterable
from typing import Any

from orderupto.errors import MistypedError, unknown_name

# None is the built-in rule, which takes no parameters.
PolicyFunction = Callable[..., Any] | None


def taken_by(policy: PolicyFunction, names: Iterable[str]) -> list[str]:
    known = _keywords(policy)
    return [name for name in names if known is None or name in known]


def refuse_unknown(policies: Collection[PolicyFunction], names: Iterable[str]) -> None:
    """Refuse a name that none of these policies takes."""
    for name in names:
        if all(policy is None for policy in policies):
            raise MistypedError("policy_parameters is not allowed without policy; leave it out")
        if not any(taken_by(policy, [name]) for policy in policies):
            known = dict.fromkeys(key for policy in policies for key in _keywords(policy) or ())
            problem = unknown_name("key", name, known or ["none"])
            raise MistypedError(f"policy_parameters: {problem}")


def refuse_missing(policy: PolicyFunction, names: Iterable[str]) -> None:
    """Refuse a policy that needs more than a state and these names."""
    if policy is None or (signature := _signature(policy)) is None:
        return
    try:
        signature.bind(None, **dict.fromkeys(taken_by(policy, names)))
    except TypeError as error:
        raise MistypedError(
            f"policy: {error}; it is called as policy(state, **policy_parameters)"
        ) from None


def _keywords(policy: PolicyFunction) -> list[str] | None:
    """None if it may take any."""
    if policy is None:
        return []
    if (signature := _signature(policy)) is None:
        return None
    arguments = list(signature.parameters.values())
    if any(each.kind == each.VAR_KEYWORD for each in arguments):
        return None
    return [each.name for each in arguments[1:]]


def _signature(policy: Callable[..., Any]) -> inspect.Signature | None:
    try:
        return inspect.signature(policy)
    except (TypeError, ValueError):  # some compiled functions have none
        return None
