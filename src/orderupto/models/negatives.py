"""Warnings where the theory, which allows any order, gives what a factory cannot do."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from orderupto.declaration import Floats
from orderupto.declaration.cautions import caution

NOTICEABLE_SHARE = 0.01


def warn_of_capacity(capacity: Floats) -> None:
    if (lowest := capacity.min()) < 0:
        caution(
            "negative capacity",
            f"the best capacity is negative ({_worst(capacity, 'down to')}{lowest:.3g}), because "
            "the theory allows negative orders. In practice keep none, and expect a higher cost.",
        )


def warn_of_normal_orders(mean: Floats, order_sd: Floats) -> None:
    warn_of_orders(ndtr(-mean / order_sd))


def warn_of_orders(negative_share: ArrayLike) -> None:
    if (highest := np.asarray(negative_share).max()) >= NOTICEABLE_SHARE:
        caution(
            "negative orders",
            f"{_worst(negative_share, 'up to')}{highest:.0%} of the orders are negative, and the "
            "cost counts on returning them. `simulate` with negative_orders=false shows the cost "
            "without returns.",
        )


def _worst(values: ArrayLike, bound: str) -> str:
    return f"{bound} " if np.size(values) > 1 else ""
