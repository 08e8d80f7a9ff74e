"""Reaching a service level that the user asked for, when the forecast's errors would miss it."""

import numpy as np

from orderupto.advice.inputs.costs import ItemCosts
from orderupto.advice.ordering.targets import Known, protection_periods
from orderupto.declaration import Floats
from orderupto.models.normal import density

_STEP, _HALF_STEP_ITEMS = 0.05, 10
_MOST_DOWN, _MOST_UP = -1, 3  # in one period, in steps
_LARGEST_OFFSET = 2


class ServiceControl:
    """One offset on the safety factor of all items that have an aim.

    It rises after a period in which more of them were short than their aims allow, and falls
    back towards 0 otherwise.
    """

    def __init__(self, costs: ItemCosts, warm_up: int) -> None:
        self._costs, self._offset = costs, 0.0
        self._first_age = warm_up + protection_periods(costs)

    @property
    def safety_factor(self) -> Floats:
        return self._costs.safety_factor + self._offset * self._costs.has_service_aim

    def add(self, known: Known) -> None:
        costs = self._costs
        counted = costs.has_service_aim & (known.age >= self._first_age)
        counted &= known.forecast.lead_demand > 0  # no safety factor helps the others
        if count := counted.sum():
            excess = (known.is_short - (1 - costs.service_level))[counted].sum()
            gap = excess / density(costs.safety_factor[counted]).sum()  # in units of z
            step = _STEP * count / (count + _HALF_STEP_ITEMS) * np.clip(gap, _MOST_DOWN, _MOST_UP)
            self._offset = float(np.clip(self._offset + step, 0, _LARGEST_OFFSET))
