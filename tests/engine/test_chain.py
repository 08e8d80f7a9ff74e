"""The exact engine against closed forms, published values and sums of its own responses."""

import json

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from orderupto import ConvergenceError, InputError, UnstableError, chain, two_echelon

FEW = settings(max_examples=60, derandomize=True, deadline=None)
FORECASTS = ["mmse", {"exponential": 1.4}, {"moving_average": 5}, {"last_demand": -0.5}]
GENERAL = {
    "ar": [0.5, -0.3],
    "ma": [0.4, 0.2, -0.1],
    "lead_times": [3, 1, 4],
    "gains": [0.4, 1.5, 0.8],
    "safety_lead_time": 0.7,
    "lag": 2,
}


def exactly(expected):
    return pytest.approx(expected, rel=1e-9, abs=1e-12)


@FEW
@given(
    rho=st.floats(-0.999, 0.999),
    sigma=st.floats(0.01, 100),
    first=st.integers(1, 40),
    second=st.integers(1, 40),
    gain=st.floats(0.001, 1.999),
)
def test_agrees_with_the_two_echelon_closed_forms(rho, sigma, first, second, gain):
    closed = two_echelon(rho=rho, sigma=sigma, lead_time_1=first, lead_time_2=second, gain=gain)
    exact = chain(ar=[rho], sigma=sigma, lead_times=[first, second], gains=[gain, 1])
    assert exact.stock_sd == exactly([closed.stock_sd_1, closed.stock_sd_2])
    assert exact.bullwhip[0] == exactly(closed.bullwhip)


@pytest.mark.parametrize("rho", [0.9999999, -0.9999999])
@pytest.mark.parametrize("lead_times", [(2, 3), (10_000, 9_999)])
def test_keeps_its_digits_near_a_unit_root(rho, lead_times):
    closed = two_echelon(rho=rho, lead_time_1=lead_times[0], lead_time_2=lead_times[1], gain=0.3)
    exact = chain(ar=[rho], lead_times=lead_times, gains=[0.3, 1])
    assert exact.stock_sd == exactly([closed.stock_sd_1, closed.stock_sd_2])


@pytest.mark.parametrize(
    ("forecast", "bullwhip", "digits"),
    [
        ("mmse", 1.92682, 5),
        ({"moving_average": 4}, 1.51585, 5),  # Chen et al. (2000)
        ({"exponential": 0.6}, 1.696429, 6),  # Chen, Ryan and Simchi-Levi's formula, second-hand
    ],
)
def test_published_bullwhip_values(forecast, bullwhip, digits):
    exact = chain(ar=[0.9], lead_times=[2], forecast=forecast)
    assert round(exact.bullwhip[0], digits) == bullwhip


def test_golden_ratio_policy():
    exact = chain(lead_times=[2], gains=[1 / 1.618034])
    assert round(exact.bullwhip[0], 6) == 0.447214
    assert round(exact.stock_sd[0] ** 2, 6) == 2.170820


@FEW
@given(rho=st.floats(-0.99, 0.99), lead_time=st.integers(1, 12), window=st.integers(1, 30))
def test_moving_average_bullwhip_of_chen_et_al(rho, lead_time, window):
    share = lead_time / window
    exact = chain(ar=[rho], lead_times=[lead_time], forecast={"moving_average": window})
    assert exact.bullwhip[0] == exactly(1 + 2 * share * (1 + share) * (1 - rho**window))


def test_alpha_0_is_the_limit_of_slow_smoothing():
    system = {"ar": [0.5], "gains": [0.6, 1.1]}
    slow, constant = (chain(**system, forecast={"exponential": alpha}) for alpha in (1e-7, 0))
    assert slow.stock_sd == pytest.approx(constant.stock_sd, rel=1e-5)


def test_a_shock_that_demand_does_not_reveal_is_not_used_in_forecasts():
    hidden = chain(ma=[2], lead_times=[1])
    assert hidden.stock_sd == exactly([2])  # the one-step error; knowing the shocks would give 1
    assert hidden.demand_sd == exactly(5**0.5)
    assert hidden.order_sd == exactly(chain(ma=[0.5], sigma=2, lead_times=[1]).order_sd)


def test_a_moving_average_root_on_the_unit_circle():
    exact = chain(ma=[-1], lead_times=[3])
    assert (exact.stock_sd[0], exact.order_sd[0]) == exactly((1, 0))
    with pytest.raises(InputError, match=r"frequencies\.1: 0 is not allowed"):
        chain(ma=[-1], frequencies=[1, 0])


@pytest.mark.parametrize("forecast", FORECASTS)
def test_impulse_responses_balance_and_sum_to_the_variances(forecast):
    exact = chain(**GENERAL, forecast=forecast, impulse_periods=400)
    assert np.sum(exact.stock_impulse**2, axis=1) == exactly(exact.stock_sd**2)
    assert np.sum(exact.order_impulse**2, axis=1) == exactly(exact.order_sd**2)
    for echelon in (1, 2):
        received = np.pad(exact.order_impulse[echelon], (GENERAL["lead_times"][echelon], 0))[:400]
        balance = np.cumsum(received - exact.order_impulse[echelon - 1])
        assert exact.stock_impulse[echelon] == pytest.approx(balance, abs=1e-9)


@pytest.mark.parametrize("forecast", FORECASTS)
def test_frequency_responses_are_transforms_of_the_impulse_responses(forecast):
    frequencies = np.array([0, 0.3, 2, np.pi])
    exact = chain(**GENERAL, forecast=forecast, impulse_periods=400, frequencies=frequencies)
    delays = np.exp(-1j * np.outer(np.arange(400), frequencies))
    demand = ([1, *GENERAL["ma"]] @ delays[:4]) / (1 - GENERAL["ar"] @ delays[1:3])
    assert exact.order_response == pytest.approx(exact.order_impulse @ delays / demand, abs=1e-9)
    assert exact.stock_response == pytest.approx(exact.stock_impulse @ delays / demand, abs=1e-9)
    assert json.loads(json.dumps(exact.to_dict()))["order_phase"] == exact.order_phase.tolist()


def test_transfer_function_of_disney_and_grubbstrom():
    age, adjustment, safety, delay, z = 2.5, 1.7, 0.1, 3, np.exp(0.8j)
    exact = chain(
        lead_times=[delay + 1],
        gains=[1 / adjustment],
        forecast={"exponential": 1 / (1 + age)},
        safety_lead_time=safety,
        frequencies=[0.8],
    )
    total = safety + age + delay + adjustment
    equation_5 = ((1 + total) * z**2 - total * z) / (1 + adjustment * (z - 1)) / (age * (z - 1) + z)
    assert exact.order_response[0, 0] == exactly(equation_5)


@pytest.mark.parametrize("distance", [1e-2, 3e-3, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7])
def test_near_a_double_unit_root_the_answer_is_right_or_refused(distance):
    ar = [2 * (1 - distance), -((1 - distance) ** 2)]
    with mpmath.workdps(60):
        first, second = map(mpmath.mpf, ar)
        variance = float((1 - second) / (1 + second) / ((1 - second) ** 2 - first**2))
    try:
        assert chain(ar=ar).demand_sd ** 2 == pytest.approx(variance, rel=1e-6)
    except (ConvergenceError, UnstableError):
        assert distance <= 1e-3


@pytest.mark.parametrize(
    ("inputs", "cause"),
    [
        ({"ar": [1 - 1e-11]}, "autoregressive root of modulus 0.99999999999,"),
        ({"ar": [2.1, -1.1]}, "autoregressive root of modulus 1.1,"),
        ({"ar": [0, -1.21]}, "autoregressive root of modulus 1.1,"),
        ({"gains": [1, 2]}, "gains.1: 2"),
        ({"gains": [0, 1]}, "gains.0: 0"),
        ({"forecast": {"exponential": 2}}, "alpha"),
        ({"forecast": {"exponential": -0.1}}, "alpha"),
        ({"forecasts": ["mmse", {"exponential": 2}]}, "forecasts.1.exponential: 2"),
        ({"forecast": {"damped_trend": [1.5, 1, 1]}}, r"damped_trend: \[1.5, 1.0, 1.0\]"),
        ({"lead_times": [1, 6], "pipeline_gains": [0, 0.1]}, "gains.1 = 1 and pipeline_gains.1"),
        ({"lead_times": [2], "gains": [1], "pipeline_gains": [0]}, "root of modulus 1\\."),
    ],
)
def test_an_unstable_system_names_its_cause(inputs, cause):
    with pytest.raises(UnstableError, match=cause):
        chain(**inputs)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"gains": [1]}, "as many entries as lead_times, which has 2"),
        ({"lead_times": []}, "at least one"),
        ({"lead_times": [0]}, "lead_times.0: 0"),
        ({"lead_times": [10**9]}, "20000 periods in all"),
        ({"lead_times": [1] * 101}, "at most 100"),
        ({"ar": 0.7}, "must be a list"),
        ({"ma": [float("nan")]}, "finite"),
        ({"forecast": "mse"}, "Did you mean 'mmse'"),
        ({"forecast": "exponential"}, "{exponential: alpha}"),
        ({"forecast": {"exponentail": 0.2}}, "Did you mean 'exponential'"),
        ({"forecast": {"exponential": 0.2, "moving_average": 3}}, "must be mmse"),
        ({"forecast": {"moving_average": 300}}, "601 states"),
        ({"forecast": {"damped_trend": [0.3, 0.2]}}, r"three numbers, \[alpha, beta, phi\]"),
        ({"forecasts": ["mmse"]}, "as many entries as lead_times"),
        ({"forecasts": "mmse"}, r"must be a list, such as \[mmse,"),
        ({"forecasts": ["mmse"] * 2, "forecast": {"exponential": 1}}, "with forecasts"),
        ({"pipeline_gains": [1]}, "as many entries as lead_times"),
        ({"lead_times": [9999], "pipeline_gains": [0.9]}, "only up to a lead time of 400"),
        ({"forecast_from": "end_demand", "shared_demand": False}, "leave one of them out"),
        ({"ar": [1], "frequencies": [1, 0]}, "frequencies.1: 0 .* infinite power"),
    ],
)
def test_bad_input_is_refused(inputs, message):
    with pytest.raises(InputError, match=message):
        chain(**inputs)


def test_arrays_add_a_leading_axis():
    both = chain(ar=[0.5], lag=[0, 3], frequencies=[1.0])
    assert both.stock_sd[1] == exactly(chain(ar=[0.5], lead_times=[5, 2]).stock_sd)
    assert both.order_response.shape == (2, 2, 1)
