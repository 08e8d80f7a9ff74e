"""What the papers' checks and figures share."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from orderupto.declaration import Floats
from orderupto.replication.run import Run

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Captioned: TypeAlias = tuple["Figure", list[float]]  # with the values that its caption quotes
POINTS = 100
PERIODS = 12  # of an impulse response
ENGINE = "exact engine"
# Enough for an interval of about 2% on a standard deviation.
SIMULATED_RUN = {"periods": 2500, "replications": 128}
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(80)


def seeded_points(run: Run, example: Mapping[str, Any], **ranges: tuple[Any, Any]) -> pd.DataFrame:
    """The fixed example, then uniform points. A range of whole numbers gives whole numbers."""
    generator, columns = run.random("points"), {}
    for name, (low, high) in ranges.items():
        draw = generator.integers if isinstance(low, int) else generator.uniform
        drawn = draw(low, high + isinstance(low, int), POINTS - 1)
        columns[name] = np.concatenate([[example[name]], drawn])
    return pd.DataFrame(columns)


def minimiser(cost: Callable[[float], float], low: float, high: float) -> float:
    """The root of a numerical slope, which is sharper than comparing values of a flat cost."""
    return float(brentq(lambda x: cost(x + 1e-5) - cost(x - 1e-5), low, high, xtol=1e-11))


def normal_integral(
    function: Callable[[Floats], Floats], mean: Any, sd: Floats, low: Any, high: Any
) -> Floats:
    """The integral of `function` times a normal density, by Gauss-Legendre quadrature."""
    start, stop = (np.clip(end, mean - 10 * sd, mean + 10 * sd) for end in (low, high))
    x = start + (stop - start) * (_NODES[:, np.newaxis] + 1) / 2
    density = np.exp(-(((x - mean) / sd) ** 2) / 2) / (sd * np.sqrt(2 * np.pi))
    return (stop - start) / 2 * (_WEIGHTS[:, np.newaxis] * function(x) * density).sum(axis=0)


def ar1_impulses(rho: Floats) -> tuple[Floats, Floats]:
    """A unit shock and the demand that follows it, a row for each ρ in a column of them."""
    return np.eye(1, PERIODS), rho ** np.arange(PERIODS)


def delayed(responses: Floats) -> Floats:
    """Impulse responses, one in each row, a period later."""
    return np.pad(responses, ((0, 0), (1, 0)))[:, :-1]


def on_order(orders: Floats, counts: Floats) -> Floats:
    """The sum of the `counts` orders before each period's, with a row for each response."""
    ages = np.arange(orders.shape[1])[:, np.newaxis] - np.arange(orders.shape[1])
    counted = (ages >= 1) & (ages <= np.reshape(counts, (-1, 1, 1)))
    return np.einsum("rts,rs->rt", counted, orders)


def demand_served(exact: Any, lead_time: int) -> Floats:
    """The demand behind an impulse response of the engine: receipts less the rise in stock."""
    stock = exact.stock_impulse[0]
    receipts = np.pad(exact.order_impulse[0], (lead_time, 0))[: len(stock)]
    return receipts - np.diff(stock, prepend=0)


def signed(number: float, form: str = "g") -> str:
    """With a true minus sign, for a table."""
    return f"{number:z{form}}".replace("-", "−")


def local_minima(values: Floats) -> Any:
    """The indices of the interior values that lie below both neighbours."""
    return 1 + np.flatnonzero((values[1:-1] < values[:-2]) & (values[1:-1] < values[2:]))


def percent(share: float, places: int = 1) -> str:
    return signed(100 * share, f".{places}f") + "%"
