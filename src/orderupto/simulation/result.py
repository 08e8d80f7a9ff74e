"""What a simulation returns."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn

import numpy as np
from scipy.special import stdtrit

from orderupto.declaration import Floats, MaybeNone, Number, Result, Values, output
from orderupto.declaration.model import combined
from orderupto.declaration.results import outputs_of
from orderupto.errors import InputError, unknown_name
from orderupto.simulation.estimates import Jackknife

if TYPE_CHECKING:
    import pandas as pd

CONFIDENCE = Number(0.95, "", "chance that the interval holds the true value", above=0, below=1)


class ConfidenceInterval(NamedTuple):
    """The two ends of a confidence interval."""

    low: Floats
    high: Floats


def _each(meaning: str, symbol: str = "") -> Any:
    return output(symbol, f"{meaning}, for each echelon", ndim=1)


def _error(name: str, ndim: int = 1) -> Any:
    return output("", f"standard error of {name}", ndim=ndim)


def _optional(declared: Any) -> Any:
    """A result can be built without it, as from the outputs that an older version stored."""
    return field(default=None, kw_only=True, metadata=declared.metadata)


def _path(meaning: str) -> Any:
    return output("", f"{meaning}, by replication, echelon and period; only on request", ndim=3)


@dataclass(frozen=True)
class _Statistics(Result):
    """What a run estimates, and so what the difference of two runs estimates."""

    stock_sd: Floats = _each("standard deviation of net stock", "√Var(NS)")
    stock_sd_se: Floats | MaybeNone = _error("stock_sd")
    order_sd: Floats = _each("standard deviation of orders", "√Var(O)")
    order_sd_se: Floats | MaybeNone = _error("order_sd")
    bullwhip: Floats | MaybeNone = _each("variance of orders over end demand's", "Var(O)/Var(D)")
    bullwhip_se: Floats | MaybeNone = _error("bullwhip")
    mean_on_hand: Floats = _each("mean stock on hand at the end of a period")
    mean_on_hand_se: Floats | MaybeNone = _error("mean_on_hand")
    mean_backlog: Floats = _each("mean backlog at the end of a period")
    mean_backlog_se: Floats | MaybeNone = _error("mean_backlog")
    mean_order: Floats = _each("mean order")
    mean_order_se: Floats | MaybeNone = _error("mean_order")
    mean_overtime: Floats = _each("mean units ordered above the overtime threshold")
    mean_overtime_se: Floats | MaybeNone = _error("mean_overtime")
    share_short: Floats = _each("share of periods that end in backlog or lose a sale")
    share_short_se: Floats | MaybeNone = _error("share_short")
    share_ordering: Floats = _each("share of periods with an order above 0")
    share_ordering_se: Floats | MaybeNone = _error("share_ordering")
    fill_rate: Floats | MaybeNone = _each("share of demand met at once from stock")
    fill_rate_se: Floats | MaybeNone = _error("fill_rate")
    service_level: Floats | MaybeNone = _each(
        "1 − backlog just before a delivery over mean demand in the protection period"
    )
    service_level_se: Floats | MaybeNone = _error("service_level")
    cycle_service_level: Floats | MaybeNone = _optional(_each("share of cycles with no shortage"))
    cycle_service_level_se: Floats | MaybeNone = _optional(_error("cycle_service_level"))
    mean_lost: Values = output("", "mean sales lost a period")
    mean_lost_se: Values = _error("mean_lost", ndim=0)
    total_stock_sd: Values = output("J", "sum of stock_sd over the echelons")
    total_stock_sd_se: Values = _error("total_stock_sd", ndim=0)
    cost: Values = output("", "mean cost a period of the whole chain, at the given prices")
    cost_se: Values = _error("cost", ndim=0)

    def interval(self, name: str, *, confidence: float = 0.95) -> ConfidenceInterval:
        """Student's confidence interval for the statistic `name`."""
        statistics = [key.removesuffix("_se") for key in outputs_of(self) if key.endswith("_se")]
        if name not in statistics:
            raise InputError(unknown_name("statistic", name, statistics))
        if not CONFIDENCE.admits(level := CONFIDENCE.convert("confidence", confidence)).all():
            raise CONFIDENCE.refusal("confidence", confidence)
        value, error = getattr(self, name), np.asarray(getattr(self, f"{name}_se"))
        if error.dtype == object:
            raise InputError(f"{name} has no interval: it needs a value in 2 or more replications")
        quantile = stdtrit(np.subtract(vars(self)["replications"], 1), (1 + level) / 2)
        half_width = (error.T * quantile.T).T
        return ConfidenceInterval(value - half_width, value + half_width)


@dataclass(frozen=True)
class SimulationDifference(_Statistics):
    """What `a.minus(b)` returns: each statistic of one run less that of another.

    The standard errors, and so `interval`, allow for the demand that the runs share.
    """

    periods: Values = output("", "periods counted in each replication", dtype=int)
    replications: Values = output("", "pairs of runs behind the estimates", dtype=int)

    def plot(self) -> NoReturn:
        raise InputError("a difference has no plot; plot each run, or use to_frame()")


@dataclass(frozen=True)
class SimulationResult(_Statistics):
    """The outputs of `simulate`. Lists run from the customer upstream.

    A value that is not defined is None: a standard error from one replication, the bullwhip of
    constant demand, the fill rate of no demand. A run that has not settled warns, and its standard
    errors are infinite.
    """

    warm_up: Values = output("", "periods run before counting began", dtype=int)
    periods: Values = output("", "periods counted in each replication", dtype=int)
    replications: Values = output("", "independent runs behind the estimates", dtype=int)
    demand_path: Floats | MaybeNone = _path("demand faced")
    received_path: Floats | MaybeNone = _path("units received")
    unmet_path: Floats | MaybeNone = _path("demand not met at once, so backlogged or lost")
    stock_path: Floats | MaybeNone = _path("net stock at the end of the period")
    order_path: Floats | MaybeNone = _path("units ordered")
    # A `Jackknife` for each point. It is no output, so no table holds it.
    _jackknife: Any = field(default=None, kw_only=True, repr=False, compare=False)

    def minus(self, other: "SimulationResult") -> SimulationDifference:
        """The paired difference of each statistic, between two runs on the same demand.

        Noise that the runs share cancels, so the standard errors are usually far smaller than
        those of two separate estimates. Runs of several points broadcast together.

        >>> from orderupto import simulate
        >>> smooth, plain = (simulate(lead_times=[2], gains=[g], periods=500) for g in (0.9, 1))
        >>> gap = smooth.minus(plain)
        >>> gap.stock_sd.round(3), bool(gap.stock_sd_se < plain.stock_sd_se / 5)
        (array([0.004]), True)
        """
        if getattr(other, "_jackknife", None) is None or self._jackknife is None:
            raise InputError(
                "minus: both runs must be results that simulate returned, since a stored table "
                "does not hold the replications"
            )
        try:
            pairs = np.broadcast(self._jackknife, other._jackknife)
        except ValueError:
            shapes = f"{np.shape(self._jackknife)} and {np.shape(other._jackknife)}"
            raise InputError(f"minus: the shapes do not broadcast together: {shapes}") from None
        return combined([_difference(*pair) for pair in pairs], pairs.shape)

    def trajectories(self) -> "pd.DataFrame":
        """The paths, with a row for each replication, echelon and period, all counted from 1.

        When inputs were arrays, a first column `point` counts the points from 1.
        """
        import pandas as pd

        if self.stock_path is None or self.stock_path.dtype == object:
            raise InputError(
                "there are no trajectories of one size; call simulate with trajectories=1 or "
                "more, and with one number of periods"
            )
        shape = self.stock_path.shape
        if len(shape) > 3:
            shape = (int(np.prod(shape[:-3])), *shape[-3:])
        axes = ["point", "replication", "echelon", "period"][-len(shape) :]
        counters = dict(zip(axes, np.indices(shape).reshape(len(shape), -1) + 1, strict=True))
        paths = [name for name in outputs_of(self) if name.endswith("_path")]
        series = {name.removesuffix("_path"): getattr(self, name).ravel() for name in paths}
        return pd.DataFrame(counters | series)


def _difference(one: Jackknife, other: Jackknife) -> SimulationDifference:
    return SimulationDifference(
        **one.minus(other).estimates(),
        periods=one.sample["periods"],
        replications=one.sample["replications"],
    )
