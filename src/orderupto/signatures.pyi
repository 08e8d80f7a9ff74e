# Made by `make reference` from the models' declarations.
from typing import Any, Protocol, SupportsFloat

from orderupto.models.best_linear import BestLinearResult
from orderupto.models.best_policy import BestPolicyResult
from orderupto.models.chain.model import ChainResult
from orderupto.models.lagged_demand import LaggedDemandResult
from orderupto.models.min_max import MinMaxResult
from orderupto.models.quick_response import QuickResponseResult
from orderupto.simulation.result import SimulationResult
from orderupto.models.smoothed_forecast.model import SmoothedForecastResult
from orderupto.models.two_echelon import TwoEchelonResult

class _Array(Protocol):
    def __array__(self) -> Any: ...

_Many = list[Any] | tuple[Any, ...] | range | _Array
_Numbers = SupportsFloat | _Many

def best_linear(
    *,
    rho: _Numbers = 0.7,
    mean: _Numbers = 100.0,
    sigma: _Numbers = 10.0,
    lag: _Numbers = 1,
    production_delay: _Numbers = 4,
    holding_cost: _Numbers = 2.0,
    backlog_cost: _Numbers = 50.0,
    regular_cost: _Numbers = 25.0,
    overtime_cost: _Numbers = 50.0,
) -> BestLinearResult:
    """The cheapest of all linear ordering rules, in the setting of `lagged-demand`."""

def best_policy(
    *,
    rho: _Numbers = 0.7,
    mean: _Numbers = 100.0,
    sigma: _Numbers = 10.0,
    lag: _Numbers = 1,
    production_delay: _Numbers = 4,
    holding_cost: _Numbers = 2.0,
    backlog_cost: _Numbers = 50.0,
    regular_cost: _Numbers = 25.0,
    overtime_cost: _Numbers = 50.0,
    capacity: _Numbers | None = None,
    pay_for_idle: bool | _Many = False,
) -> BestPolicyResult:
    """The cheapest of all ordering rules, linear or not, in the setting of `lagged-demand`."""

def chain(
    *,
    ar: Any = (),
    ma: Any = (),
    sigma: _Numbers = 1.0,
    lead_times: Any = (2, 2),
    gains: Any = None,
    pipeline_gains: Any = None,
    forecast: Any = 'mmse',
    forecasts: Any = None,
    forecast_from: str | _Many = 'own_demand',
    safety_lead_time: _Numbers = 0.0,
    lag: _Numbers = 0,
    impulse_periods: _Numbers = 0,
    frequencies: Any = (),
    shared_demand: bool | _Many = True,
) -> ChainResult:
    """Exact variances of a serial chain of proportional order-up-to policies under ARIMA demand."""

def lagged_demand(
    *,
    rho: _Numbers = 0.7,
    mean: _Numbers = 100.0,
    sigma: _Numbers = 10.0,
    lag: _Numbers = 1,
    production_delay: _Numbers = 4,
    holding_cost: _Numbers = 2.0,
    backlog_cost: _Numbers = 50.0,
    regular_cost: _Numbers = 25.0,
    overtime_cost: _Numbers = 50.0,
    gain: _Numbers | None = None,
    policy: str | _Many = 'generalised',
) -> LaggedDemandResult:
    """One manufacturer that learns of AR(1) demand late, and pays for stock and for capacity."""

def min_max(
    *,
    demand: Any = {'uniform': [10, 20]},
    setup_cost: _Numbers = 30.0,
    unit_cost: _Numbers = 10.0,
    holding_cost: _Numbers = 5.0,
    backlog_cost: _Numbers = 60.0,
    lead_time: _Numbers = 1,
    horizon: str | _Many = 'one-period',
    reorder_point: _Numbers | None = None,
    order_up_to: _Numbers | None = None,
) -> MinMaxResult:
    """The (s, S) policy: at an inventory position of s or below, order up to S."""

def quick_response(
    *,
    production_rate: _Numbers = 28000,
    setup_cost: _Numbers = 200,
    holding_cost: _Numbers = 3,
    service_level: _Numbers = 0.99,
    common_order_cost: _Numbers = 100,
    retailers: Any = ...,
    lead_times: Any = ...,
    shipments: _Numbers | None = None,
    cycle_time: _Numbers | None = None,
) -> QuickResponseResult:
    """A manufacturer and its retailers on one shipment cycle, before and after quick response."""

def simulate(
    *,
    ar: Any = (),
    ma: Any = (),
    mean: _Numbers | None = None,
    sigma: _Numbers = 1.0,
    demand: Any = None,
    history: Any = None,
    lead_times: Any = (2, 2),
    delays: Any = None,
    lag: _Numbers = 0,
    lost_sales: bool | _Many = False,
    upstream_shortages: bool | _Many = False,
    opening_stocks: Any = None,
    gains: Any = None,
    pipeline_gains: Any = None,
    forecast: Any = 'mmse',
    forecasts: Any = None,
    forecast_from: str | _Many = 'own_demand',
    safety_lead_time: _Numbers = 0.0,
    assumed_ar: Any = None,
    safety_stocks: Any = None,
    order_up_to: _Numbers | None = None,
    reorder_point: _Numbers | None = None,
    policy: Any = None,
    policy_parameters: Any = None,
    review_period: _Numbers = 1,
    negative_orders: bool | _Many = True,
    capacity: _Numbers | None = None,
    capacities: Any = None,
    holding_cost: _Numbers = 0.0,
    holding_costs: Any = None,
    backlog_cost: _Numbers = 0.0,
    backlog_costs: Any = None,
    unit_cost: _Numbers = 0.0,
    setup_cost: _Numbers = 0.0,
    overtime_premium: _Numbers = 0.0,
    overtime_threshold: _Numbers | None = None,
    periods: _Numbers | None = None,
    warm_up: _Numbers | None = None,
    replications: _Numbers | None = None,
    trajectories: _Numbers = 0,
    seed: _Numbers = 0,
) -> SimulationResult:
    """Simulate stock and orders in a serial chain, with standard errors."""

def smoothed_forecast(
    *,
    rho: _Numbers = 0.9,
    mean: _Numbers = 10.0,
    sigma: _Numbers = 1.0,
    production_delay: _Numbers = 1,
    safety_lead_time: _Numbers = 0.1,
    capacity: _Numbers = 12.5,
    holding_cost: _Numbers = 3.0,
    backlog_cost: _Numbers = 6.0,
    regular_cost: _Numbers = 10.0,
    overtime_cost: _Numbers = 20.0,
    forecast_age: _Numbers | None = None,
    adjustment_time: _Numbers | None = None,
) -> SmoothedForecastResult:
    """One echelon that forecasts AR(1) demand by exponential smoothing, with overtime costs."""

def two_echelon(
    *,
    rho: _Numbers = 0.7,
    sigma: _Numbers = 1.0,
    lead_time_1: _Numbers = 2,
    lead_time_2: _Numbers = 2,
    gain: _Numbers | None = None,
    weight_2: _Numbers = 1.0,
    shared_demand: bool | _Many = True,
) -> TwoEchelonResult:
    """Two echelons under AR(1) demand, the first with a proportional order-up-to policy."""
