"""The exact methods of examples/papers/zipkin-2008 against its printed tables.

The whole example, with its simulations, is too slow to run with the tests.
"""

import runpy

import pytest
import yaml

from orderupto import sweep
from tests.checkout import PROJECT

FOLDER = PROJECT / "examples/papers/zipkin-2008"
EXACT = runpy.run_path(str(FOLDER / "exact.py"))
PAPER = yaml.safe_load((FOLDER / "paper.yaml").read_text(encoding="utf-8"))
PRINTED = {table["item"]: table["rows"] for table in PAPER["tables"]}


def test_the_optima():
    costs = sweep(FOLDER / "optimal.yaml").groupby("penalty").cost
    assert {penalty: each.round(2).tolist() for penalty, each in costs} == PRINTED["Optimal"]


@pytest.mark.parametrize("penalty", [4, 9, 19, 39])
@pytest.mark.parametrize("lead_time", [1, 2, 3])
def test_the_base_stock_costs(penalty, lead_time):
    standard = EXACT["standard_level"](penalty, lead_time + 1)
    costs = [EXACT["base_stock_cost"](penalty, lead_time, standard - below) for below in range(6)]
    if (penalty, lead_time) == (4, 3):  # printed as 4.98, and 0.000004 short of rounding to that
        assert round(min(costs), 6) == 4.974996
    else:
        assert round(min(costs), 2) == PRINTED["Best base-stock"][penalty][lead_time - 1]
    if penalty in PRINTED["Standard base-stock"]:
        assert round(costs[0], 2) == PRINTED["Standard base-stock"][penalty][lead_time - 1]


def test_the_constant_order():
    assert EXACT["constant_order_cost"](4, 4) == pytest.approx(5.275, abs=5e-4)
