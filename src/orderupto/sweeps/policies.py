"""The `policy_parameters` of a sweep, which may compare several policies and the built-in rule.

A parameter that a case gives beside its policy must suit that policy. Any other is shared: it goes
to the policies that take it, and there must be one.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from orderupto.declaration import Model
from orderupto.declaration.policy_parameters import refuse_missing, refuse_unknown, taken_by
from orderupto.sweeps.grid import Factor
from orderupto.sweeps.own_model import NamedFunction, copied

POLICY, PARAMETERS = "policy", "policy_parameters"


def check_policies(model: Model, inputs: Mapping[str, Any], factors: Sequence[Factor]) -> None:
    if not isinstance(declaration := model.parameters.get(POLICY), NamedFunction):
        return
    shared = _names({PARAMETERS: inputs[PARAMETERS]})
    cases = [(inputs[POLICY], set[str]())]
    for factor in factors:
        values = factor.sample_values()
        columns = {path: values[path] for path in values if path.partition(".")[0] == PARAMETERS}
        rows = zip(*columns.values(), strict=True)
        names = [_names(dict(zip(columns, row, strict=True))) for row in rows]
        if POLICY in values:
            cases = list(zip(values[POLICY], names or [set()] * factor.size, strict=True))
        else:
            shared = shared.union(*names)
    cases = [(declaration.convert(POLICY, policy), own) for policy, own in cases]
    refuse_unknown([policy for policy, _ in cases], sorted(shared))
    for policy, own in cases:
        refuse_unknown([policy], sorted(own - shared))
        refuse_missing(policy, own | shared)


def with_own_parameters(structures: dict[str, Any]) -> dict[str, Any]:
    """One point's inputs, with only the parameters that its policy takes."""
    if not (given := structures.get(PARAMETERS)):
        return structures
    taken = {name: copied(given[name]) for name in taken_by(structures[POLICY], given)}
    return structures | {PARAMETERS: taken}


def _names(values: Mapping[str, Any]) -> set[str]:
    """The parameters that these values of `policy_parameters` and of its parts set."""
    whole = values.get(PARAMETERS)
    parts = {path.split(".")[1] for path in values if "." in path and values[path] is not None}
    return parts | (set(whole) if isinstance(whole, Mapping) else set())
