"""The lead time and the costs under which every item is backtested."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from orderupto.declaration import number
from orderupto.declaration.records import show
from orderupto.errors import InputError
from orderupto.models import inputs

# The four costs default to those of Hosoda and Disney (2012).
_INPUTS = {
    "lead_time": inputs.periods(3, "L", "periods from an order to its use", at_least=1),
    "holding_cost": inputs.holding_cost(2, "h"),
    "backlog_cost": inputs.backlog_cost(50, "b"),
    "regular_cost": number(25, "u", "cost of a unit of capacity", at_least=0),
    "overtime_cost": number(50, "w", "cost of a unit ordered above capacity", at_least=0),
    "setup_cost": number(0, "K", "cost of placing an order", at_least=0),
}
_WIDEST_COST_RATIO = 1e12


@dataclass(frozen=True)
class Costs:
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

    @property
    def short_share(self) -> float:
        """The share of periods that it is cheapest to end in backlog."""
        return self.holding_cost / (self.holding_cost + self.backlog_cost)

    @property
    def regular_share(self) -> float:
        """The share of periods whose orders it is cheapest to fit in regular time."""
        return self.overtime_premium / self.overtime_cost if self.overtime_cost else 1.0


def checked_costs(given: Mapping[str, float | None]) -> Costs:
    """An input that is None takes its default."""
    assumed = tuple(name for name in _INPUTS if given.get(name) is None)
    values = {
        name: _checked(name, declared.default if name in assumed else given[name])
        for name, declared in _INPUTS.items()
    }

    def refusal(names: Sequence[str], requirement: str) -> InputError:
        costs = " and ".join(
            f"{name} = {show(values[name])}{' (assumed)' * (name in assumed)}" for name in names
        )
        return InputError(f"{costs}: not allowed; {requirement}")

    rule = inputs.OVERTIME_COSTS_MORE
    production = [values[name] for name in rule.names]
    if any(production) and not rule.holds(*production):
        raise refusal(rule.names, f"{rule.requirement}, unless both are 0")
    paid = sorted(
        (name for name in values if values[name] and "cost" in name), key=values.__getitem__
    )
    if values[paid[-1]] > _WIDEST_COST_RATIO * values[paid[0]]:
        raise refusal(
            [paid[0], paid[-1]], f"costs must be within a factor of {_WIDEST_COST_RATIO:g}"
        )
    return Costs(int(values.pop("lead_time")), **values, assumed=assumed)


def _checked(name: str, given: object) -> float:
    declared = _INPUTS[name]
    value = declared.convert(name, given)
    if value.ndim:
        raise InputError(f"{name}: a list is not allowed; give one value for all items")
    if not declared.admits(value):
        raise declared.refusal(name, float(value))
    return float(value)
