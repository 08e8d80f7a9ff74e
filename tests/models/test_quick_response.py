import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import ndtr

from orderupto import InputError, quick_response
from orderupto.declaration import declared
from orderupto.declaration.paths import assign

EXAMPLE = declared(quick_response).with_defaults({})


def retailer(demand, sd, order_cost, holding_cost, service_level):
    return dict(locals())


def safety_stock(demand, sd, service_level, period):
    """By bisection on Eq. 5."""
    allowed = (1 - service_level) * demand * period
    spread = sd * np.sqrt(period)
    low, high = np.zeros_like(spread), np.full_like(spread, 12.0)
    for _ in range(48):
        z = (low + high) / 2
        short = spread * (np.exp(-z * z / 2) / np.sqrt(2 * np.pi) - z * ndtr(-z)) > allowed
        low, high = np.where(short, z, low), np.where(short, high, z)
    return spread * high


def total_cost(chain, shipments, cycle_time, option):
    """Eq. 7, party by party."""
    shops, run = chain["retailers"], shipments * cycle_time
    demand = sum(shop["demand"] for shop in shops)
    sd = np.hypot.reduce([shop["sd"] for shop in shops])
    busy = demand / chain["production_rate"]
    stock = demand * cycle_time / 2 * (shipments * (1 - busy) + 2 * busy - 1)
    stock = stock + safety_stock(demand, sd, chain["service_level"], run)
    cost = chain["setup_cost"] / run + chain["holding_cost"] * stock
    for shop in shops:
        period = cycle_time + option["lead_time"]
        stock = shop["demand"] * cycle_time / 2
        stock = stock + safety_stock(shop["demand"], shop["sd"], shop["service_level"], period)
        cost = cost + shop["order_cost"] / cycle_time + shop["holding_cost"] * stock
    return cost + (chain["common_order_cost"] + option["crashing_cost"]) / cycle_time


def sizes(low, high):
    return st.floats(low, high).map(lambda exponent: 10**exponent)


@st.composite
def chains(draw):
    service = sizes(-4, 0).map(lambda shortfall: 1 - shortfall)
    shop = st.builds(
        retailer, sizes(2, 4), sizes(1, 4) | st.just(0.0), sizes(0, 3), sizes(-1, 2), service
    )
    shops = draw(st.lists(shop, min_size=1, max_size=3))
    return {
        "production_rate": sum(each["demand"] for each in shops) * (1 + draw(sizes(-2, 1))),
        "setup_cost": draw(sizes(0, 4)),
        "holding_cost": draw(sizes(-1, 2)),
        "service_level": draw(service),
        "common_order_cost": draw(sizes(0, 2)),
        "retailers": shops,
        "lead_times": [
            {"lead_time": 0.05, "crashing_cost": 0},
            {"lead_time": 0.0, "crashing_cost": draw(sizes(-1, 2))},
        ],
    }


@settings(derandomize=True, max_examples=30, deadline=None)
@given(chains())
def test_no_plan_on_a_grid_is_cheaper(chain):
    best = quick_response(**chain)
    chosen = next(each for each in chain["lead_times"] if each["lead_time"] == best.lead_time)
    own = total_cost(chain, best.shipments, np.array(best.cycle_time), chosen)
    assert best.cost == pytest.approx(own, rel=1e-9)

    near = np.clip(best.shipments + np.arange(-1, 2), 1, None)
    shipments = np.unique([*near, *np.geomspace(1, 3000, 20).round()])[:, None]
    times = np.append(np.geomspace(1e-3, 30, 200), best.cycle_time * np.linspace(0.99, 1.01, 20))
    costs = [total_cost(chain, shipments, times, each).min() for each in chain["lead_times"]]
    assert best.cost <= min(costs) * (1 + 1e-9)
    assert best.cost_before <= costs[0] * (1 + 1e-9)
    assert best.printed_cost is None or best.cost <= best.printed_cost * (1 + 1e-11)


def test_the_example_keeps_twelve_digits_of_the_cycle_time():
    def safety(demand, sd, period):
        allowed = demand * mpmath.sqrt(period) / sd / 100
        z = mpmath.findroot(lambda z: mpmath.npdf(z) - z * mpmath.ncdf(-z) - allowed, 1.5)
        return z * sd * mpmath.sqrt(period)

    def cost(time):
        shops = sum(
            shop["holding_cost"] * safety(shop["demand"], shop["sd"], time + 0.005)
            for shop in EXAMPLE["retailers"]
        )
        return 541 / time + 79000 * time + shops + 3 * safety(21000, 1_810_000**0.5, 2 * time)

    with mpmath.workdps(30):
        time = mpmath.findroot(lambda time: cost(time + 1e-10) - cost(time - 1e-10), (0.07, 0.071))
    assert quick_response().cycle_time == pytest.approx(float(time), rel=1e-12)


def test_certain_demand_gives_the_joint_economic_lot_size():
    best = quick_response(**assign(EXAMPLE, "retailers.*.sd", 0) | {"setup_cost": 1e9})
    shipments = np.arange(1, 100_000)
    fixed, rate = 430 + 1e9 / shipments, 47500 + 31500 * (shipments / 4 + 0.5)
    assert best.shipments == shipments[(fixed * rate).argmin()] > 1000
    assert best.cost == pytest.approx(2 * np.sqrt(fixed * rate).min(), rel=1e-12)
    assert (best.saving, best.lead_time, best.printed_cost) == (0, 0.02, None)


def test_the_lower_of_two_minima_can_be_the_kink_where_safety_stock_ends():
    chain = {
        "production_rate": 1e6,
        "setup_cost": 0,
        "holding_cost": 10,
        "service_level": 0.8,
        "common_order_cost": 5,
        "retailers": [retailer(1000, 1000, 0, 0.1, 0)],
        "lead_times": [{"lead_time": 0, "crashing_cost": 0}],
    }
    costs = total_cost(chain, 1, np.geomspace(1e-4, 100, 500), chain["lead_times"][0])
    assert np.sum((costs[1:-1] < costs[:-2]) & (costs[1:-1] < costs[2:])) == 2

    best = quick_response(**chain)
    kink = 1 / (2 * np.pi * 0.2**2)  # where Eq. 6 holds with z = 0
    assert best.cycle_time == pytest.approx(kink, rel=1e-12)
    assert best.manufacturer_level == pytest.approx(1000 * kink)


def test_the_parties_costs_add_up():
    best = quick_response().to_dict()
    for when in ("", "_before"):
        parts = [best[f"manufacturer_cost{when}"], best[f"shared_cost{when}"]]
        assert sum(parts + best[f"retailer_costs{when}"]) == pytest.approx(best[f"cost{when}"])


def test_the_order_of_a_thousand_retailers_changes_no_digit():
    random = np.random.default_rng(1)
    draws = random.uniform([100, 0, 0, 1, 0.5], [9000, 900, 90, 5, 0.999], (1000, 5))
    shops, order = [retailer(*row) for row in draws], random.permutation(1000)
    first = quick_response(production_rate=6e6, retailers=shops)
    second = quick_response(
        production_rate=6e6,
        retailers=[shops[place] for place in order],
        lead_times=EXAMPLE["lead_times"][::-1],
    )
    assert (first.cost, first.saving) == (second.cost, second.saving)
    assert np.array_equal(first.retailer_levels[order], second.retailer_levels)
    assert np.array_equal(first.retailer_costs[order], second.retailer_costs)


def test_decisions_that_are_given_are_held():
    plans = quick_response(shipments=[1, 5], cycle_time=0.1, lead_times=EXAMPLE["lead_times"][:1])
    expected = total_cost(EXAMPLE, np.array([1, 5]), np.full(2, 0.1), EXAMPLE["lead_times"][0])
    assert plans.cost == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("production_rate", 21000, "production_rate: 21000 .* total demand, 21000"),
        ("service_level", 1, "service_level: 1 .* below 1"),
        ("retailers.1.service_level", 99, "retailers.1.service_level: 99 .* such as 0.99"),
        ("retailers.2.sd", float("nan"), "retailers.2.sd: nan"),
        ("retailers.0.demnd", 5, "Did you mean 'demand'"),
        ("retailers", [], "retailers: .* at least 1"),
        ("lead_times.1.lead_time", 0.02, "0.02 is listed twice"),
        ("setup_cost", 1e90, "over 1,000,000,000 shipments"),
        ("cycle_time", 1e-300, "differ too much in size"),
    ],
)
def test_bad_input_is_named(path, value, message):
    with pytest.raises(InputError, match=message):
        quick_response(**assign(EXAMPLE, path, value))


def test_free_shipments_are_refused():
    with pytest.raises(InputError, match="at least one must be above 0"):
        quick_response(**assign(EXAMPLE, "retailers.*.order_cost", 0) | {"common_order_cost": 0})
