"""Hosoda and Disney (2006): a retailer that smooths its orders for its supplier's sake."""

from dataclasses import dataclass

import numpy as np

from orderupto.declaration import (
    Floats,
    Integers,
    Result,
    Texts,
    Values,
    choice,
    model,
    number,
    output,
)
from orderupto.models import ar1, inputs


@dataclass(frozen=True)
class TwoEchelonResult(Result):
    """The outputs of `two_echelon`."""

    gain: Values = output("F", "the first echelon's gain, as given or the global optimum F*")
    stock_sd_1: Values = output("√Var(NS₁)", "standard deviation of the first echelon's net stock")
    stock_sd_2: Values = output("√Var(NS₂)", "standard deviation of the second echelon's net stock")
    cost: Values = output("J", "sum of the two standard deviations, the second weighted")
    bullwhip: Values = output(
        "Var(O)/Var(D)", "variance of the first echelon's orders over demand's"
    )
    saving: Values = output("ΔJ", "saving against a gain of 1, as a share of that cost")
    cost_bound: Values = output("J_min", "the least cost of any policy, linear or not")
    delayed_share: Values = output("κ", "share of each response that the best policy postpones")


@model("two-echelon")
def two_echelon(
    *,
    rho: Floats = inputs.rho(0.7),
    sigma: Floats = inputs.sigma(1.0),
    lead_time_1: Integers = inputs.periods(2, "L₁", "lead time of the first echelon", at_least=1),
    lead_time_2: Integers = inputs.periods(2, "L₂", "lead time of the second echelon", at_least=1),
    gain: Floats = number(
        None,
        "F",
        "share of the gap in its position that the first echelon orders; optimised when left out",
        above=0,
        below=2,
        unstable_outside=True,
    ),
    weight_2: Floats = number(
        1.0, "ω", "weight of the second echelon's stock in the cost", at_least=1e-6, at_most=1e6
    ),
    shared_demand: Texts = choice(True, "whether the second echelon sees demand, or only orders"),
) -> TwoEchelonResult:
    """Two echelons under AR(1) demand, the first with a proportional order-up-to policy.

    A retailer (echelon 1) faces first-order autoregressive demand, and a manufacturer (echelon 2)
    faces the retailer's orders O. Both forecast with minimum mean square error. In each period the
    retailer orders its forecast plus the share F, its gain, of the gap between its target and its
    inventory position. The manufacturer uses the classical order-up-to policy, whose gain is 1.
    The cost J adds up the standard deviations of the two net stocks, NS₁ and NS₂.

    Let Λ_n = 1 + ρ + … + ρ^(n−1) and Ψ = 1 − F. In units of σ_ε², the variances are:

        Var(NS₁) = Σ_{k=1..L₁} Λ_k² + Λ_L₁² Ψ² / (1 − Ψ²)                        (Eq. 5)
        Var(NS₂) = Σ_{k=1..L₂} (Λ_{L₁+k} − Λ_L₁ Ψ^k)²                            (Eq. 7)
        Var(O)   = ρ^(2L₁) / (1 − ρ²) + 2 ρ^L₁ Λ_L₁ F / (1 − ρΨ) + Λ_L₁² F / (2 − F)
        J        = √Var(NS₁) + ω √Var(NS₂)                                       (Eq. 8)

    These are the paper's expressions, rewritten as finite sums that stay accurate near |ρ| = 1.
    For the paper's Scenario 1, give `gain=1`. For its Scenario 2, leave the gain out, and the
    model finds the gain that minimises J. If J has two local minima, it returns the lower one.

    The paper has ω = 1, and its manufacturer sees the customer's demand. With `shared_demand` set
    to false, the manufacturer makes the best forecast that it can from the retailer's orders alone.
    That costs more if the demand shocks cannot be recovered from those orders. For L₁ = 1, this
    happens when ρ < −F/2.

    No policy of any kind costs less than J_min. With A = Σ_{k=1..L₁} Λ_k² and
    B = Σ_{k=L₁+1..L₁+L₂} Λ_k², it is:

        J_min = √(A + κ² B) + ω (1 − κ) √B,    κ = min(1, ω √(A / B) / √(1 − ω²)), or 1 if ω ≥ 1

    To reach this bound, the retailer starts from the classical policy, and postpones the share κ of
    its response to each demand shock by L₂ periods. A manufacturer that sees demand then knows the
    postponed orders a whole lead time ahead, so they add nothing to the variance of its stock.

    Source: Hosoda and Disney (2006), Automatica 42(8), 1301-1309. J_min is our own result.

    >>> best = two_echelon(rho=0.7, lead_time_1=2, lead_time_2=2)  # Table 2
    >>> round(best.gain, 5), round(best.cost, 3)
    (0.30711, 4.554)
    >>> two_echelon(rho=[0.0, 0.7], gain=1).cost.round(3)  # Table 1
    array([2.828, 5.321])
    """
    from orderupto.models.two_echelon_search import solve_points

    setting = (rho, lead_time_1, lead_time_2, weight_2)
    solved = solve_points(*setting, gain)
    least_sd_1, classical_sd_2 = solved[3:].copy()
    if (alone := ~shared_demand.astype(bool)).any():
        from orderupto.models.two_echelon_orders_only import resolve

        points = (each[alone] for each in (np.isnan(gain), *setting))
        solved[:, alone] = resolve(solved[0, alone], *points)
    gain, stock_sd_1, stock_sd_2, unit_gain_sd_1, unit_gain_sd_2 = solved
    cost = stock_sd_1 + weight_2 * stock_sd_2
    with np.errstate(divide="ignore"):
        tolerated = weight_2 * least_sd_1 / np.sqrt(np.maximum(1 - weight_2**2, 0))
    delayed_sd = np.minimum(tolerated, classical_sd_2)
    bound = np.hypot(least_sd_1, delayed_sd) + weight_2 * (classical_sd_2 - delayed_sd)
    return TwoEchelonResult(
        gain=gain,
        stock_sd_1=sigma * stock_sd_1,
        stock_sd_2=sigma * stock_sd_2,
        cost=sigma * cost,
        bullwhip=_order_variance(rho, lead_time_1, gain) / ar1.demand_variance(rho),
        saving=1 - cost / (unit_gain_sd_1 + weight_2 * unit_gain_sd_2),
        cost_bound=sigma * bound,
        delayed_share=delayed_sd / classical_sd_2,
    )


def _order_variance(rho: Floats, lead_time: Integers, gain: Floats) -> Floats:
    forecast = np.power(rho, lead_time)
    correction = gain * ar1.cumulative_response(rho, lead_time)
    return (
        forecast**2 * ar1.demand_variance(rho)
        + 2 * forecast * correction / ((1 - rho) + rho * gain)
        + correction**2 / (gain * (2 - gain))
    )
