"""The printed cost formulas, beside integrals and minima that are found numerically."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.optimize.elementwise import find_root
from scipy.special import erf, erfc, erfinv, ndtri

from orderupto.declaration import Floats
from orderupto.errors import ConvergenceError
from orderupto.papers.audit import normal_integral, seeded_points
from orderupto.replication.checks import Equation
from orderupto.replication.run import Run

equation = partial(
    Equation,
    domain="costs 1 to 60, overtime 1.1 to 4 times regular, deviations 1 to 50, at seeded points",
    example="the paper's costs",
    method="numerical integral",
)
MEAN = 100


def equations(run: Run) -> Iterator[Equation]:
    example = {"h": 2, "b": 50, "u": 25, "ratio": 2, "stock": 50, "orders": 13, "slack": 0.5}
    ranges = dict.fromkeys("hbu", (1.0, 60.0)) | dict.fromkeys(("stock", "orders"), (1.0, 50.0))
    at = seeded_points(run, example, **ranges, ratio=(1.1, 4.0), slack=(-2.0, 2.0))
    h, b, u, sigma_NS, sigma_P = (at[name].to_numpy() for name in ranges)
    w, s = u * at.ratio.to_numpy(), sigma_P * at.slack.to_numpy()

    z_NS, z_s = ndtri(b / (b + h)), ndtri((w - u) / w)
    stock_price, order_price = (h + b) * _phi(z_NS), w * _phi(z_s)
    V = order_price / (order_price + stock_price)
    target, slack = _best_margin(sigma_NS, h / (h + b)), _best_margin(sigma_P, u / w)
    inventory = h * target + (h + b) * _excess(target, sigma_NS)
    production = u * (MEAN + slack) + w * _excess(slack, sigma_P)
    tail, bell = erfc(s / (sigma_P * np.sqrt(2))), np.exp(-(s**2) / (2 * sigma_P**2))
    pairs = {
        ("Section 2.4", "TNS", "The best safety stock."): (z_NS * sigma_NS, target),
        ("Section 2.4", "C*_NS", "The least inventory cost."): (stock_price * sigma_NS, inventory),
        ("Section 2.4", "s*", "The best slack capacity."): (z_s * sigma_P, slack),
        ("Eq. 16", "C_P", "The production cost at any slack capacity, as Appendix 1 writes it."): (
            u * (MEAN + s) + w * (sigma_P / np.sqrt(2 * np.pi) * bell - s / 2 * tail),
            normal_integral(lambda x: u * (MEAN + s) + w * (x - s), 0, sigma_P, s, np.inf)
            + u * (MEAN + s) * (1 - _chance_above(s, sigma_P)),
        ),
        ("Eq. 17", "C*_P", "The least production cost."): (
            u * MEAN + order_price * sigma_P,
            production,
        ),
        ("Section 3", "J from TC", "The total cost, recovered from the weighted cost TC."): (
            (V * sigma_P + (1 - V) * sigma_NS) * (order_price + stock_price) + u * MEAN,
            inventory + production,
        ),
        ("Appendix 1", "overtime", "The expected units made in overtime."): (
            sigma_P / np.sqrt(2 * np.pi) * bell - s / 2 * tail,
            _excess(s, sigma_P),
        ),
        ("Appendix 1", "slope", "The slope of the production cost in the slack capacity."): (
            u - w / 2 * (1 - erf(s / (sigma_P * np.sqrt(2)))),
            u - w * _chance_above(s, sigma_P),
        ),
        ("Appendix 1", "curvature", "Its second derivative."): (
            w * bell / (sigma_P * np.sqrt(2 * np.pi)),
            w * normal_integral(lambda x: x / sigma_P**2, 0, sigma_P, s, np.inf),
        ),
        ("Appendix 1", "z_s", "The capacity's safety factor, by the inverse error function."): (
            np.sqrt(2) * erfinv((w - 2 * u) / w),
            slack / sigma_P,
        ),
    }
    for names, (printed, exact) in pairs.items():
        yield equation(*names, printed=printed, exact=exact)


def _phi(z: Floats) -> Floats:
    return np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)


def _excess(margin: Floats, sd: Floats) -> Floats:
    return normal_integral(lambda x: x - margin, 0, sd, margin, np.inf)


def _chance_above(margin: Floats, sd: Floats) -> Floats:
    return normal_integral(np.ones_like, 0, sd, margin, np.inf)


def _best_margin(sd: Floats, break_even: Floats) -> Floats:
    """The margin at which one more unit is needed just often enough to pay for itself."""
    found = find_root(
        lambda margin, sd, chance: _chance_above(margin, sd) - chance,
        (-6 * sd, 6 * sd),
        args=(sd, break_even),
    )
    if not found.success.all():
        raise ConvergenceError("the search for the best margin did not converge")
    return found.x
