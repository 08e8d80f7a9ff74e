"""Set every rule on the first two thirds of some demand, and cost it on the last third."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.optimize.elementwise import find_root

from orderupto.advice.costs import Costs
from orderupto.advice.rules import candidates, settings_without_safety_stock
from orderupto.declaration import Floats, Integers
from orderupto.simulation.batch import Settings, replay

BLOCKS = 4  # stretches of the last third; intervals rest on how they differ
_FEWEST_CYCLES = 4  # of (s,S), for its own stock to show what safety stock it needs
_ROUNDING = 1e-9  # of mean demand; less than this is floating-point noise


@dataclass(frozen=True)
class Backtest:
    """Flat arrays over items × candidates; `cost` is items × candidates × blocks, and sums."""

    settings: Settings
    capacity: Floats
    cost: Floats
    fill_rate: Floats
    bullwhip: Floats


def first_part(periods: int) -> int:
    """How many of so many periods come before the last third."""
    return 2 * periods // 3


def fewest_periods(terms: Costs) -> int:
    """The shortest history that leaves five periods after the first delivery to fit on."""
    return (3 * max(terms.lead_time + 5, 2 * BLOCKS) + 1) // 2


def backtest(demand: Floats, terms: Costs) -> Backtest:
    """Each rule runs through the whole of `demand`, so it enters the last third with its own stock.

    Safety stock and capacity are the newsvendor quantiles of the first two thirds. Neither
    changes an order, so one run without them serves to set them and to cost them.
    """
    split = first_part(demand.shape[1])
    past = demand[:, :split]
    settings = settings_without_safety_stock(past, terms)
    run = replay(
        demand.repeat(len(candidates(terms)), axis=0), lead_time=terms.lead_time, settings=settings
    )
    stock, orders = (
        flow.reshape(len(demand), -1, demand.shape[1]) for flow in (run.stock, run.order)
    )
    fitted = slice(terms.lead_time, split)
    safety_stock = -np.quantile(stock[..., fitted], terms.short_share, axis=2, keepdims=True)
    capacity = np.quantile(orders[..., fitted], terms.regular_share, axis=2, keepdims=True)
    lots = np.reshape(settings.safety_stock, safety_stock.shape)
    large = np.nonzero(_FEWEST_CYCLES * lots > past.sum(axis=1)[:, None, None])
    safety_stock[large] = _safety_stock_of_large_lots(past[large[0]], lots[large], terms)

    noise = _ROUNDING * demand.mean(axis=1)[:, None, None]
    faced, orders = demand[:, None, split:], orders[..., split:]
    stock = _beyond(noise, stock[..., split:] + safety_stock)
    cost = (
        np.maximum(terms.holding_cost * stock, -terms.backlog_cost * stock)
        + _production_cost(_beyond(noise, orders - capacity), terms)
        + terms.setup_cost * (orders > noise)
    )
    put_off = _beyond(noise, _units_put_off(faced, orders))
    share_of_a_lot = np.nan_to_num(np.minimum(ratio(put_off, lots), 1))
    cost[..., -1:] += terms.overtime_premium * put_off + terms.setup_cost * share_of_a_lot
    unmet = np.clip(-stock, 0, faced)
    return Backtest(
        settings=replace(
            settings,
            safety_stock=np.add(settings.safety_stock, safety_stock.ravel()),
            reorder_point=np.add(settings.reorder_point, safety_stock.ravel()),
        ),
        capacity=capacity.ravel(),
        cost=np.add.reduceat(cost, np.arange(BLOCKS) * cost.shape[2] // BLOCKS, axis=2),
        fill_rate=1 - ratio(unmet.sum(axis=2), faced.sum(axis=2)).ravel(),
        bullwhip=np.square(
            ratio(orders.std(axis=2), _beyond(noise[..., 0], faced.std(axis=2)))
        ).ravel(),
    )


def ratio(part: Floats, whole: Floats | Integers) -> Floats:
    """NaN where the whole is 0."""
    return part / np.where(whole > 0, whole, np.nan)


def _safety_stock_of_large_lots(past: Floats, lots: Floats, terms: Costs) -> Floats:
    """The same quantile for (s,S), with the position spread evenly from s to S.

    A run that holds few cycles sees mostly the top of one, and would put s far too low.
    """
    surprises = past - past.mean(axis=1, keepdims=True)
    excess = sliding_window_view(surprises, terms.lead_time, axis=1).sum(axis=2)

    def share_too_short(stock: Floats, item: Integers) -> Floats:
        short = (excess[item] - stock[:, None]) / lots[item, None]
        return np.clip(short, 0, 1).mean(axis=1) - terms.short_share

    bracket = excess.min(axis=1) - lots, excess.max(axis=1)
    return find_root(share_too_short, bracket, args=(np.arange(len(lots)),)).x


def _production_cost(above_capacity: Floats, terms: Costs) -> Floats:
    """u G + w (P − G)⁺ − u P: idle capacity at the regular cost, and overtime at its premium."""
    return np.maximum(-terms.regular_cost * above_capacity, terms.overtime_premium * above_capacity)


def _units_put_off(demand: Floats, orders: Floats) -> Floats:
    """What a rule left unordered, of what was both demanded and ordered by the textbook rule.

    Unless it is charged for these, a rule saves overtime or a set-up by leaving it until the end.
    """
    ordered = orders.sum(axis=2, keepdims=True)
    due = np.minimum(demand.sum(axis=2, keepdims=True), ordered[:, :1])
    return np.maximum(due - ordered, 0)


def _beyond(noise: Floats, units: Floats) -> Floats:
    return np.where(np.abs(units) > noise, units, 0.0)
