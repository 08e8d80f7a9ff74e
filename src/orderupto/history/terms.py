"""The lead time and the costs under which every item is backtested."""

from collections.abc import Mapping
from dataclasses import dataclass

from orderupto.declaration import number
from orderupto.errors import InputError
from orderupto.files.records import show
from orderupto.models import inputs

# The four costs default to those of Hosoda and Disney (2012).
_INPUTS = {
    "lead_time": inputs.periods(3, "L", "periods from an order to its use", at_least=1),
    "holding_cost": inputs.holding_cost(2, "h"),
    "backlog_cost": inputs.backlog_cost(50, "b"),
    "regular_cost": inputs.regular_cost(25, "u"),
    "overtime_cost": inputs.overtime_cost(50, "w"),
    "setup_cost": number(0, "K", "cost of placing an order", at_least=0),
}


@dataclass(frozen=True)
class Terms:
    """`assumed` names the inputs that were left at their defaults."""

    lead_time: int
    holding_cost: float
    backlog_cost: float
    regular_cost: float
    overtime_cost: float
    setup_cost: float
    assumed: tuple[str, ...]

    @property
    def values(self) -> dict[str, float]:
        return {name: getattr(self, name) for name in _INPUTS}

    @property
    def overtime_premium(self) -> float:
        return self.overtime_cost - self.regular_cost


def checked_terms(given: Mapping[str, float | None]) -> Terms:
    """An input that is None takes its default."""
    assumed = tuple(name for name in _INPUTS if given.get(name) is None)
    values = {
        name: _checked(name, declared.default if name in assumed else given[name])
        for name, declared in _INPUTS.items()
    }
    rule = inputs.OVERTIME_COSTS_MORE
    if not rule.holds(*(values[name] for name in rule.names)):
        costs = " and ".join(
            f"{name} = {show(values[name])}{' (assumed)' * (name in assumed)}"
            for name in rule.names
        )
        raise InputError(f"{costs}: not allowed; {rule.requirement}")
    return Terms(int(values.pop("lead_time")), **values, assumed=assumed)


def _checked(name: str, given: object) -> float:
    declared = _INPUTS[name]
    value = declared.convert(name, given)
    if value.ndim:
        raise InputError(f"{name}: a list is not allowed; give one value for all items")
    if not declared.admits(value):
        raise declared.refusal(name, float(value))
    return float(value)
