"""The `chain` model: its inputs, its outputs and how they are read from the system."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from orderupto.declaration import (
    Floats,
    MaybeNone,
    Result,
    Values,
    choice,
    model,
    number,
    output,
    structure,
)
from orderupto.declaration import chain as shared
from orderupto.declaration.forecast import Forecast
from orderupto.declaration.linear_rule import linear_rules
from orderupto.declaration.parameters import Amount
from orderupto.declaration.records import show
from orderupto.errors import InputError
from orderupto.models import inputs
from orderupto.models.chain.demand import Arima, arima
from orderupto.models.chain.system import LinearPolicy, build

MAX_RESPONSE_POINTS = 10_000
Frequencies = Annotated[tuple[Amount, ...], Field(max_length=MAX_RESPONSE_POINTS)]


def _response(symbol: str, meaning: str) -> Any:
    return output(symbol, f"{meaning}, a row for each echelon; only on request", ndim=2)


@dataclass(frozen=True)
class ChainResult(Result):
    """The outputs of `chain`. Lists run from the customer upstream.

    Under demand with a unit root, a standard deviation that grows without bound is `inf`, and
    `bullwhip` is None.
    """

    stock_sd: Floats = output("√Var(NS)", "standard deviation of each net stock", ndim=1)
    order_sd: Floats = output("√Var(O)", "standard deviation of each echelon's orders", ndim=1)
    bullwhip: Floats | MaybeNone = output(
        "Var(O)/Var(D)", "variance of orders over end demand's", ndim=1
    )
    demand_sd: Values = output("√Var(D)", "standard deviation of end demand")
    stock_impulse: Floats | MaybeNone = _response("", "net stock after a unit shock")
    order_impulse: Floats | MaybeNone = _response("", "orders after a unit shock")
    stock_amplitude: Floats | MaybeNone = _response("|NS/D|", "net stock's amplitude over demand's")
    stock_phase: Floats | MaybeNone = _response("arg NS/D", "net stock's phase in radians")
    order_amplitude: Floats | MaybeNone = _response("|O/D|", "orders' amplitude over demand's")
    order_phase: Floats | MaybeNone = _response("arg O/D", "orders' phase in radians")

    @property
    def stock_response(self) -> NDArray[np.complex128]:
        """The transfer function NS(z)/D(z) at z = exp(iω), for each echelon and frequency."""
        return _complex(self.stock_amplitude, self.stock_phase)

    @property
    def order_response(self) -> NDArray[np.complex128]:
        """The transfer function O(z)/D(z) at z = exp(iω), for each echelon and frequency."""
        return _complex(self.order_amplitude, self.order_phase)


def _complex(amplitude: Floats | None, phase: Floats | None) -> NDArray[np.complex128]:
    if amplitude is None or phase is None or phase.dtype == object:
        raise InputError("there is no frequency response; call chain with `frequencies`")
    return np.asarray(amplitude * np.exp(1j * phase), dtype=np.complex128)


@model("chain", vectorised=False, later_inputs=shared.LATER_INPUTS)
def chain(
    *,
    ar: Sequence[float] = shared.ar(),
    ma: Sequence[float] = shared.ma(),
    sigma: float = inputs.sigma(1.0),
    lead_times: Sequence[int] = shared.lead_times(),
    gains: Sequence[float] | None = shared.gains(),
    pipeline_gains: Sequence[float] | None = shared.pipeline_gains(),
    forecast: Forecast = shared.forecast(),
    forecasts: Sequence[Forecast] | None = shared.forecasts(),
    forecast_from: str = shared.forecast_from(),
    safety_lead_time: float = shared.safety_lead_time(),
    lag: int = shared.lag(),
    impulse_periods: int = number(
        0,
        "",
        "length of the impulse responses",
        at_least=0,
        at_most=MAX_RESPONSE_POINTS,
        whole=True,
    ),
    frequencies: Sequence[float] = structure(
        (),
        "ω",
        "where to evaluate the frequency responses, in radians a period",
        shape=Frequencies,
        allowed="a list of numbers",
    ),
    shared_demand: bool = choice(
        True, "whether a supplier's mmse forecast uses end demand, or only the orders it has faced"
    ),
) -> ChainResult:
    """Exact variances of a serial chain of proportional order-up-to policies under ARIMA demand.

    The first echelon faces the customer's demand D, called end demand. Each other echelon faces the
    orders O of the one below it. Let X be the demand that an echelon faces, and X̂_k its forecast
    of that demand k periods ahead. With ε_t the independent demand shocks, the model is:

        D_t − μ = Σ_k φ_k (D_{t−k} − μ) + ε_t + Σ_k θ_k ε_{t−k}
        O_t     = X̂_L + g (a X̂_L − net stock) + g_p (X̂_1 + … + X̂_{L−1} − goods on order)

    An `mmse` forecast has minimum mean square error. It is the conditional expectation given end
    demand or, if `shared_demand` is false, given the orders that the echelon has faced. The other
    forecasts are made from those orders, or from end demand if `forecast_from` says so. The
    `last_demand` forecast sets X̂_L = μ + weight × (X_t − μ), and the earlier forecasts to the mean
    μ.

    With a lag, the first echelon acts as if its lead time were L + τ. Demand may have unit roots,
    as a random walk does. A standard deviation that then grows without bound is given as infinite.

    The chain is written in state-space form, x_t = A x_{t−1} + b ε_t, and the variances come from
    the Lyapunov equation P = A P Aᵀ + b bᵀ. The rules of three papers are special cases: Disney and
    Grubbström (2004), Eq. 4; Hosoda and Disney (2006), Eq. 4; and Hosoda and Disney (2012), Eq. 11.

    >>> chain(ar=[0.7], lead_times=[2, 2], gains=[0.30711, 1]).stock_sd.round(3)
    array([2.561, 1.993])
    >>> chain(ar=[0.9], lead_times=[2], forecast={"moving_average": 4}).bullwhip.round(5)
    array([1.51585])
    >>> chain(lead_times=[2], gains=[0.5], impulse_periods=4).order_impulse
    array([[0.5   , 0.25  , 0.125 , 0.0625]])
    """
    rules = linear_rules(
        lead_times=lead_times,
        lag=lag,
        gains=gains,
        pipeline_gains=pipeline_gains,
        forecast=forecast,
        forecasts=forecasts,
    )
    from_end_demand = forecast_from == "end_demand"
    if from_end_demand and not shared_demand and any(rule.forecast.mmse for rule in rules[1:]):
        raise InputError(
            "forecast_from: end_demand is not allowed with shared_demand: false, which hides end "
            "demand from a supplier's mmse forecast; leave one of them out"
        )
    policy = LinearPolicy(rules, safety_lead_time, lag, shared_demand, from_end_demand)
    uses_demand_model = any(rule.forecast.mmse for rule in rules)
    demand = arima(ar, ma, sigma).invertible() if uses_demand_model else arima(ar, ma, sigma)
    with np.errstate(over="ignore", invalid="ignore"):  # `variances` refuses an overflow
        system = build(demand, policy)
        variances = system.variances()
    stock_variance, order_variance = _stocks_and_orders(variances)

    stock_impulse = order_impulse = stock_ratio = order_ratio = None
    if impulse_periods:
        stock_impulse, order_impulse = _stocks_and_orders(system.impulse_responses(impulse_periods))
    if frequencies:
        # Only an mmse rule depends on the demand model, whose own zeros would give 0/0.
        probe = demand if uses_demand_model else Arima()
        stock_ratio, order_ratio = _frequency_responses(probe, policy, frequencies)
    return ChainResult(
        stock_sd=demand.sigma * np.sqrt(stock_variance),
        order_sd=demand.sigma * np.sqrt(order_variance),
        bullwhip=order_variance / variances[0] if np.isfinite(variances[0]) else None,
        demand_sd=demand.sigma * np.sqrt(variances[0]),
        stock_impulse=stock_impulse,
        order_impulse=order_impulse,
        stock_amplitude=None if stock_ratio is None else np.abs(stock_ratio),
        stock_phase=None if stock_ratio is None else np.angle(stock_ratio),
        order_amplitude=None if order_ratio is None else np.abs(order_ratio),
        order_phase=None if order_ratio is None else np.angle(order_ratio),
    )


def _stocks_and_orders(rows: NDArray[Any]) -> list[NDArray[Any]]:
    return [rows[1::2], rows[2::2]]


def _frequency_responses(
    demand: Arima, policy: LinearPolicy, frequencies: Sequence[float]
) -> list[NDArray[Any]]:
    def refusal(index: int, cause: str) -> InputError:
        return InputError(
            f"frequencies.{index}: {show(frequencies[index])} is not allowed; "
            f"{cause} at this frequency, so no response to it is defined"
        )

    for index, frequency in enumerate(frequencies):
        if demand.has_unit_root_at(frequency):
            raise refusal(index, "a unit root of ar gives demand infinite power")
    system = build(demand, policy)
    transfers = np.array([system.transfers(each) for each in frequencies]).T
    index = int(np.abs(transfers[0]).argmin())
    if abs(transfers[0, index]) < 1e-12:
        raise refusal(index, "ma leaves demand no power")
    return _stocks_and_orders(transfers / transfers[0])
