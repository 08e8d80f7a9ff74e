"""Whether the supplier gains anything by seeing end demand, and not only its own orders."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.linalg import solve_toeplitz

from orderupto.declaration import Floats
from orderupto.models.chain import chain
from orderupto.papers.hosoda_disney_2006.setting import scenario, system
from orderupto.papers.run import Run, the_row
from orderupto.replication.checks import Claim, CounterExample, Evidence

PAST_ORDERS = 300


def claims(run: Run) -> Iterator[Claim]:
    for number, item in ((1, "Section 4.2"), (2, "Section 5.2")):
        rows = scenario(run.sweep(), number)
        responses = [_order_response(row) for row in rows.itertuples()]
        lost = [
            _error_by_factoring(row, response) > abs(response[0]) + 1e-9
            for row, response in zip(rows.itertuples(), responses, strict=True)
        ]
        worse = rows[lost]
        yield Claim(
            item,
            "no value in sharing demand",
            f"In Scenario {number}, the supplier forecasts as well from past orders alone as it "
            "does when it also sees end demand.",
            "the 38 settings of the tables",
            not any(lost),
            f"It holds at {len(rows) - len(worse)} settings, and fails at {len(worse)}, all with "
            f"ρ ≤ {worse.rho.max():g}.",
            _counter_example(the_row(rows, rho=-0.7, lead_time_1=1)),
        )


def _order_response(row: Any) -> Floats:
    return chain(**system(row, row.gain), impulse_periods=2 * PAST_ORDERS).order_impulse[0]


def _error_by_factoring(row: Any, response: Floats) -> float:
    """The sd of the best forecast's error from orders alone.

    Orders are ARMA(2,1). With the two poles divided out, they are b₀ ε_t + b₁ ε_{t−1}, whose
    innovation has the larger of |b₀| and |b₁| as its standard deviation.
    """
    poles = np.convolve([1, -row.rho], [1, row.gain - 1])
    return float(np.abs(np.convolve(response, poles)[:2]).max())


def _error_by_regression(response: Floats) -> float:
    covariances = np.correlate(response, response, "full")[len(response) - 1 :][: PAST_ORDERS + 1]
    weights = solve_toeplitz(covariances[:-1], covariances[1:])
    return float(np.sqrt(covariances[0] - weights @ covariances[1:]))


def _counter_example(row: Any) -> CounterExample:
    response = _order_response(row)
    alone = _error_by_factoring(row, response)
    return CounterExample(
        f"at ρ = {row.rho:g}, L₁ = {row.lead_time_1} and F = {row.gain:.4g}, the next order's "
        f"forecast error has standard deviation {alone:.3f} from orders alone, and "
        f"{abs(response[0]):.3f} with demand shared.",
        alone,
        Evidence.exact(f"regression on {PAST_ORDERS} past orders", _error_by_regression(response)),
    )
