"""Whether the supplier gains anything by seeing end demand, and not only its own orders."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import solve_toeplitz

from orderupto.declaration import Floats
from orderupto.models.chain import chain
from orderupto.models.two_echelon import two_echelon
from orderupto.papers.audit import ENGINE, percent, signed
from orderupto.papers.hosoda_disney_2006.setting import scenario, system
from orderupto.replication.checks import Agreement, Check, Claim, CounterExample, Evidence, Finding
from orderupto.replication.run import Run, the_row

PAST_ORDERS = 300
TABLES = "the 38 settings of the tables"
EXAMPLE = {"rho": -0.7, "lead_time_1": 1}


def claims(run: Run) -> Iterator[Check]:
    for number, item in ((1, "Section 4.2"), (2, "Section 5.2")):
        rows = scenario(run.sweep(), number)
        lost = forecast_suffers(rows)
        yield Claim(
            item,
            "no value in sharing demand",
            f"In Scenario {number}, the supplier forecasts as well from past orders alone as it "
            "does when it also sees end demand.",
            TABLES,
            not any(lost),
            f"It holds at {len(rows) - sum(lost)} settings, and fails at {sum(lost)}, all with "
            f"ρ ≤ {rows.rho[lost].max():g}.",
            _counter_example(the_row(rows, **EXAMPLE)),
        )
    yield _where_orders_hide_demand(run)
    yield _benefit_needs_no_sharing(on_orders_alone(run))


def forecast_suffers(rows: pd.DataFrame) -> list[bool]:
    """For each row, whether the next order is harder to forecast without end demand."""
    responses = [_order_response(row) for row in rows.itertuples()]
    return [
        _error_by_factoring(row, response) > abs(response[0]) + 1e-9
        for row, response in zip(rows.itertuples(), responses, strict=True)
    ]


def _where_orders_hide_demand(run: Run) -> Agreement:
    edges = [
        {"rho": side - gain / 2, "gain": gain, "lead_time_1": 1, "lead_time_2": 3}
        for gain in (0.3, 1.0)
        for side in (-1e-8, 1e-8)
    ]
    rows = pd.concat([run.sweep()[list(edges[0])], pd.DataFrame(edges)])
    forecast = rows.rho**rows.lead_time_1
    hidden = forecast + rows.gain * (1 - forecast) / (1 - rows.rho) < rows.gain / 2 - 1e-12
    return Agreement(
        "where orders hide demand",
        "Orders fail to reveal demand exactly where ρ^(L₁) + F Λ < F / 2, with Λ as in Eq. 2.",
        f"{TABLES} in both scenarios, and points within 10⁻⁸ of that edge",
        [
            (float(found), Evidence.exact("the roots of the order process", expected))
            for found, expected in zip(forecast_suffers(rows), hidden, strict=True)
        ],
    )


def on_orders_alone(run: Run) -> pd.DataFrame:
    """Scenario 2 of the tables, with what becomes of it when the supplier sees only orders."""
    rows = scenario(run.sweep(), 2)
    setting = {name: rows[name].to_numpy() for name in ("rho", "lead_time_1", "lead_time_2")}
    alone = two_echelon(**setting, gain=rows.gain.to_numpy(), shared_demand=False)
    retuned = two_echelon(**setting, shared_demand=False)
    return rows.assign(
        cost_alone=alone.cost,
        saving_alone=alone.saving,
        gain_retuned=retuned.gain,
        saving_retuned=retuned.saving,
    )


def _engine_saving(row: Any, gain: float) -> float:
    tuned, plain = (
        chain(**system(row, each), shared_demand=False).stock_sd.sum() for each in (gain, 1.0)
    )
    return float(1 - tuned / plain)


def _benefit_needs_no_sharing(rows: pd.DataFrame) -> Claim:
    example, changed = the_row(rows, **EXAMPLE), ~np.isclose(rows.cost_alone, rows.cost, rtol=1e-9)
    return Claim(
        "Section 7",
        "same benefit from order history",
        "A supplier that has only the history of its orders gives the chain the same cost J.",
        TABLES,
        not changed.any(),
        f"J is higher at {changed.sum()} settings, and at {(rows.saving_alone < 0).sum()} of them "
        "the paper's F* costs more than the traditional policy.",
        CounterExample(
            f"at ρ = {example.rho:g}, L₁ = {example.lead_time_1} and L₂ = {example.lead_time_2}, "
            f"J is {example.cost_alone:.3f} and not {example.cost:.3f}, and the share saved is "
            f"{example.saving_alone:.4f} and not {example.saving:.4f}.",
            example.saving_alone,
            Evidence.exact(ENGINE, _engine_saving(example, example.gain)),
        ),
    )


def finding(run: Run) -> Finding:
    rows = on_orders_alone(run)
    shown = list(rows[(rows.lead_time_1 == 1) & (rows.rho < 0)].itertuples())
    pairs = []
    for row in shown:
        pairs.append((row.saving_alone, Evidence.exact(ENGINE, _engine_saving(row, row.gain))))
        gains = [row.gain_retuned, *np.arange(1, 15) / 10]
        best = max(_engine_saving(row, gain) for gain in gains)
        pairs.append((row.saving_retuned, Evidence.exact(ENGINE, best, relative=1e-7)))
    return Finding(
        "What is left of the saving without shared demand",
        f"The saving in $J$ at $L_1 = {shown[0].lead_time_1}$ and $L_2 = {shown[0].lead_time_2}$, "
        "when the supplier forecasts from orders alone in both scenarios. At this lead time orders "
        "hide demand when "
        r"$\rho < -F/2$, so the smaller the gain, the more often they do. At $L_1 = 2$ they never "
        "do, and the paper's tables hold as they are. Gaur, Giloni and Seshadri (2005), cited "
        "second-hand, showed that orders need not reveal demand.",
        [r"$\rho$", "$F^*$", "Demand shared", "Orders alone", "Retuned $F$", "Retuned saving"],
        [
            [
                *(signed(row.rho), f"{row.gain:.3f}", percent(row.saving)),
                *(
                    percent(row.saving_alone),
                    f"{row.gain_retuned:.3f}",
                    percent(row.saving_retuned),
                ),
            ]
            for row in shown
        ],
        checks=[
            Agreement(
                "orders alone",
                "The savings on orders alone are right, and no other gain beats the retuned one.",
                "the rows of that table, against F from 0.1 to 1.4 by 0.1",
                pairs,
            )
        ],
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
