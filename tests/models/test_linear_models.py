"""The linear models, against the engine, mpmath and other solvers."""

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import solve_discrete_are
from scipy.optimize import minimize, minimize_scalar

from orderupto import best_linear, chain, lagged_demand, smoothed_forecast, two_echelon

rhos = st.floats(-0.98, 0.98, allow_subnormal=False)
gains = st.floats(0.02, 1.98)
delays = st.integers(0, 12)
costs = st.floats(0.1, 100)
EXTREME = [0.9999999, -0.9999999]


def close(value):
    return pytest.approx(value, rel=1e-9, abs=1e-9)


@given(rhos, gains, delays, delays)
def test_two_echelon_is_a_special_case_of_chain(rho, gain, first, second):
    ours = two_echelon(rho=rho, gain=gain, lead_time_1=first + 1, lead_time_2=second + 1, sigma=3)
    exact = chain(ar=[rho], gains=[gain, 1], lead_times=[first + 1, second + 1], sigma=3)
    assert [ours.stock_sd_1, ours.stock_sd_2, ours.bullwhip] == close(
        [*exact.stock_sd, exact.bullwhip[0]]
    )


@given(rhos, st.floats(-3, 5), delays, delays)
def test_lagged_demand_is_a_special_case_of_chain(rho, gain, lag, delay):
    ours = lagged_demand(rho=rho, gain=gain, lag=lag, production_delay=delay)
    exact = chain(
        ar=[rho], sigma=10, lead_times=[delay + 1], lag=lag, forecast={"last_demand": gain}
    )
    assert [ours.stock_sd, ours.order_sd] == close([*exact.stock_sd, *exact.order_sd])


@given(rhos, st.floats(-0.45, 50) | st.just(np.inf), gains, delays, st.floats(0, 3))
def test_smoothed_forecast_is_a_special_case_of_chain(rho, age, gain, delay, safety):
    ours = smoothed_forecast(
        rho=rho,
        forecast_age=age,
        adjustment_time=1 / gain,
        production_delay=delay,
        safety_lead_time=safety,
    )
    forecast = {"exponential": 1 / (1 + age)}
    exact = chain(
        ar=[rho], lead_times=[delay + 1], gains=[gain], forecast=forecast, safety_lead_time=safety
    )
    assert [ours.stock_sd, ours.order_sd] == close([*exact.stock_sd, *exact.order_sd])


def test_two_echelon_finds_the_lower_of_two_minima():
    best = two_echelon(rho=0.9, lead_time_1=1, lead_time_2=9)
    assert (round(best.gain, 3), round(best.cost, 3)) == (0.122, 14.915)


@pytest.mark.parametrize("rho", [*EXTREME, -0.99, -0.9, -0.5, 0, 0.5, 0.8, 0.9, 0.95, 0.99])
def test_no_gain_on_a_fine_grid_beats_two_echelons_optimum(rho):
    first, second = np.meshgrid([1, 2, 3, 8, 40], [1, 2, 3, 5, 9, 12, 20, 60, 400])
    trials = np.concatenate([np.geomspace(1e-5, 1, 1500), np.linspace(1, 1.99, 50)])[:, None, None]
    setting = {"rho": rho, "lead_time_1": first, "lead_time_2": second}
    least = two_echelon(**setting, gain=trials).cost.min(axis=0)
    assert (two_echelon(**setting).cost <= least * (1 + 1e-13)).all()


def test_two_echelon_tells_apart_two_minima_that_lie_close_together():
    setting = {"rho": np.linspace(-0.837, -0.834, 60), "lead_time_1": 1, "lead_time_2": 7}
    least = two_echelon(**setting, gain=np.linspace(0.4, 0.7, 601)[:, None]).cost.min(axis=0)
    assert (two_echelon(**setting).cost <= least * (1 + 1e-13)).all()
    assert round(two_echelon(**setting | {"rho": -0.836}).gain, 2) == 0.64  # the other is at 0.48


def test_two_echelons_optimum_can_be_a_corner():
    # With both lead times 1, the supplier's error is |ρ + F|.
    assert two_echelon(rho=-0.9, lead_time_1=1, lead_time_2=1).gain == pytest.approx(0.9, abs=1e-12)


def least_variance(rho, periods):
    return sum(((1 - rho**k) / (1 - rho)) ** 2 for k in range(1, periods + 1))


@pytest.mark.parametrize("rho", EXTREME)
@pytest.mark.parametrize(("first", "second"), [(1, 1), (1, 3), (2, 2), (3, 1), (4, 5)])
@pytest.mark.parametrize("gain", [1.0, 0.3, None])
@mpmath.workdps(60)
def test_two_echelon_keeps_nine_digits_near_a_unit_root(rho, first, second, gain):
    ours = two_echelon(rho=rho, lead_time_1=first, lead_time_2=second, gain=gain)
    r, f = mpmath.mpf(rho), mpmath.mpf(ours.gain)
    psi, omega, far = 1 - f, r**first - 1, r ** (first + 1)
    # Eqs 5 and 7, and the order variance of Section 5.2, as printed.
    one = least_variance(r, first) + omega**2 * psi**2 / ((r - 1) ** 2 * (1 - psi**2))
    two = (
        second
        + (psi ** (2 * second) - 1) * omega**2 * psi**2 / (psi**2 - 1)
        + far * (r**second - 1) * (far * r**second + far - 2 * r - 2) / (r**2 - 1)
        + 2
        * omega
        * psi
        * ((1 - psi**second) / f - far * ((r * psi) ** second - 1) / (r * psi - 1))
    ) / (r - 1) ** 2
    joint, pull = 1 + (f - 1) * r, r**first * (r + f - 1)
    orders = (2 * f * (r + 1) * pull - 2 * pull**2 - f * (r + 1) * joint) / (
        (f - 2) * (r - 1) ** 2 * (r + 1) * joint
    )
    exact = [float(value) for value in (one**0.5, abs(two) ** 0.5, orders * (1 - r**2))]
    assert [ours.stock_sd_1, ours.stock_sd_2, ours.bullwhip] == pytest.approx(
        exact, rel=1e-10, abs=1e-15
    )


@pytest.mark.parametrize("rho", EXTREME)
@pytest.mark.parametrize("policy", ["out", "base-stock", "hd", "generalised"])
@pytest.mark.parametrize("delay", [3, 4])
@mpmath.workdps(60)
def test_lagged_demand_keeps_nine_digits_near_a_unit_root(rho, policy, delay):
    ours = lagged_demand(rho=rho, policy=policy, production_delay=delay, sigma=1)
    r, f = mpmath.mpf(rho), mpmath.mpf(ours.gain)
    stock = least_variance(r, delay + 2) + (f - r * (1 - r ** (delay + 2)) / (1 - r)) ** 2 / (
        1 - r**2
    )
    orders = (2 * f * (f + 1) * (1 - r) + 1) / (1 - r**2)
    assert [ours.stock_sd**2, ours.order_sd**2] == pytest.approx(
        [float(stock), float(orders)], rel=1e-10
    )


def modal_variance(numerator, poles):
    """Of numerator(1/z) / Π(1 − p/z), by partial fractions."""
    weights = [
        sum(term / p**k for k, term in enumerate(numerator))
        / mpmath.fprod(1 - q / p for q in poles if q is not p)
        for p in poles
    ]
    pairs = list(zip(weights, poles, strict=True))
    return sum(a * b / (1 - p * q) for a, p in pairs for b, q in pairs)


@pytest.mark.parametrize("rho", EXTREME)
@pytest.mark.parametrize(("age", "time"), [(1.5, 0.8), (99, 3), (1e6, 1e5), (-0.49, 0.52)])
@mpmath.workdps(80)
def test_smoothed_forecast_keeps_nine_digits_near_a_unit_root(rho, age, time):
    ours = smoothed_forecast(rho=rho, forecast_age=age, adjustment_time=time)
    r, a, t, cover = map(mpmath.mpf, (rho, age, time, 1.1))
    poles = [r, a / (1 + a), 1 - 1 / t]
    now = (1 + cover + a + t) / ((1 + a) * t)  # Eq. 5
    orders = [now, 1 / ((1 + a) * t) - now]
    # Net stock sums orders two periods late, less demand; the sum divides out exactly.
    demand = np.convolve([1, -poles[1]], [1, -poles[2]])
    stock = np.cumsum(np.array([0, 0, *orders]) - np.array([*demand, 0]))[:-1]
    exact = [float(modal_variance(list(each), poles)) for each in (stock, orders)]
    assert [ours.stock_sd**2, ours.order_sd**2] == pytest.approx(exact, rel=1e-10)


def test_the_2012_example_has_the_independently_computed_costs():
    result = lagged_demand(policy=["out", "base-stock", "hd", "generalised"])
    assert result.cost.round(3).tolist() == [3353.955, 3052.972, 3046.335, 3043.518]
    strategies = [result.cost_out, result.cost_tes, result.cost_cds, result.cost_both]
    assert [round(cost[0], 3) for cost in strategies] == [3353.955, 3294.808, 3043.518, 3009.079]
    assert round(result.production_weight[0], 4) == 0.8213


@settings(max_examples=15)
@given(rhos, delays, costs, costs, st.floats(25.5, 200))
def test_lagged_demands_optimum_agrees_with_a_general_minimiser(
    rho, delay, holding, backlog, overtime
):
    setting = {"rho": rho, "production_delay": delay, "holding_cost": holding}
    setting |= {"backlog_cost": backlog, "overtime_cost": overtime}
    found = minimize_scalar(lambda gain: lagged_demand(**setting, gain=gain).cost)
    assert lagged_demand(**setting).cost == close(found.fun)


@given(rhos, delays, delays, costs, costs)
def test_best_linear_solves_the_riccati_equation_and_beats_the_papers_best(
    rho, lag, delay, holding, backlog
):
    setting = {"rho": rho, "lag": lag, "production_delay": delay}
    setting |= {"holding_cost": holding, "backlog_cost": backlog}
    best = best_linear(**setting)
    rule = {"gains": [best.gain], "forecast": {"last_demand": best.demand_weight}}
    exact = chain(ar=[rho], sigma=10, lead_times=[delay + 1], lag=lag, **rule)
    assert [best.stock_sd, best.order_sd] == close([*exact.stock_sd, *exact.order_sd])
    assert best.cost <= lagged_demand(**setting).cost

    # The state is (position, demand); a period costs (position + order − forecast)² + λ order².
    weight = ((best.production_cost - 2500) / best.order_sd**2) / (
        best.inventory_cost / best.stock_sd**2
    )
    error = np.array([[1], [-sum(rho**k for k in range(1, lag + delay + 2))]])
    a, b, r = np.array([[1, -rho], [0, rho]]), np.array([[1.0], [0]]), np.array([[1 + weight]])
    p = solve_discrete_are(a, b, error @ error.T, r, s=error)
    feedback = np.linalg.solve(r + b.T @ p @ b, b.T @ p @ a + error.T)[0]
    assert [best.gain, -best.demand_weight] == pytest.approx(feedback, rel=1e-6, abs=1e-8)


def test_the_2004_optima_are_the_independently_computed_ones():
    assert smoothed_forecast(adjustment_time=1).forecast_age == pytest.approx(0.8738536, abs=5e-8)
    best = smoothed_forecast()
    found = [
        best.forecast_age,
        best.adjustment_time,
        best.mirror_forecast_age,
        best.mirror_adjustment_time,
    ]
    assert found == pytest.approx([1.469963, 0.816262, -0.183738, 2.469963], abs=5e-7)
    assert round(best.avoidable_cost, 5) == 11.21639


def test_independent_demand_wants_a_constant_forecast():
    assert smoothed_forecast(rho=0).forecast_age == np.inf


@settings(max_examples=15)
@given(
    st.floats(-0.999, 0.999), delays, st.floats(0, 2), st.floats(5, 30), costs, st.floats(10.1, 500)
)
def test_nothing_beats_smoothed_forecasts_optimum(rho, delay, safety, capacity, backlog, overtime):
    setting = {"rho": rho, "production_delay": delay, "safety_lead_time": safety}
    setting |= {"capacity": capacity, "backlog_cost": backlog, "overtime_cost": overtime}

    def cost(logs):
        age, time = np.exp(np.clip(logs[0], -20, 40)) - 0.5, np.exp(np.clip(logs[1], -20, 40)) + 0.5
        return smoothed_forecast(**setting, forecast_age=age, adjustment_time=time).avoidable_cost

    trials = np.array(np.meshgrid(*[np.linspace(-8, 10, 120)] * 2)).reshape(2, -1)
    polished = minimize(cost, trials[:, cost(trials).argmin()], method="Nelder-Mead")
    assert smoothed_forecast(**setting).avoidable_cost <= polished.fun * (1 + 1e-9) + 1e-300


@pytest.mark.parametrize("model", [two_echelon, lagged_demand, best_linear, smoothed_forecast])
def test_an_array_gives_exactly_what_its_scalars_give(model):
    rho, sigma = np.array([[EXTREME[1]], [0.0], [0.4], [EXTREME[0]]]), [0.5, 2]
    frame = model(rho=rho, sigma=sigma).to_frame()
    singles = [model(rho=r, sigma=s).to_dict() for r in rho.flat for s in sigma]
    assert frame.to_dict("records") == singles


def test_smoothed_forecast_converges_where_a_constant_forecast_is_best():
    rho = np.array([*EXTREME, *np.linspace(-0.95, 0.95, 39)])[:, None, None]
    setting = {"rho": rho, "production_delay": [[0], [1], [3]], "capacity": [11, 12.5, 15]}
    best = smoothed_forecast(**setting)
    constant = smoothed_forecast(**setting, forecast_age=np.inf)
    assert (best.cost <= constant.cost * (1 + 1e-12)).all() and np.isinf(best.forecast_age).any()


@pytest.mark.parametrize("rho", EXTREME)
def test_the_engine_keeps_nine_digits_under_smoothing_near_a_unit_root(rho):
    ours = smoothed_forecast(rho=rho, safety_lead_time=0, forecast_age=4, adjustment_time=1)
    exact = chain(ar=[rho], lead_times=[2], forecast={"exponential": 0.2})
    assert [*exact.stock_sd, *exact.order_sd] == close([ours.stock_sd, ours.order_sd])
