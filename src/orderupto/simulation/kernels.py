"""The compiled loops. Import this late.

A call runs a whole block of periods without the GIL. The innermost loops run across lanes. Each
writes at most one row of an array: with two, the compiler fears an overlap and does not vectorise.
"""

from typing import Any

import numpy as np

from orderupto.compiling import compiled
from orderupto.declaration import Floats
from orderupto.simulation.rule import (
    END_DEMAND,
    MEAN_SO_FAR,
    ORDERS,
    POSITIONS,
    SERIES_AN_ECHELON,
    STOCKS,
)
from orderupto.simulation.state import GROUP, ChainState, Records
from orderupto.simulation.streams import Lateness


@compiled
def run_chain(
    start: int,
    demand: Floats,
    lateness: Lateness,
    chain: ChainState,
    ledgers: Records,
    baselines: Records,
    paths: Floats,
) -> None:
    """Run the periods after `start`. `demand` is periods × lanes.

    `paths` is periods × echelons × FLOWS × the first few lanes, which may be none.
    """
    rules, shipments, overdue, unreported_demand, unreported_sales, series = chain[:6]
    filters, centres, taps, memory = chain[6:]
    averaging = MEAN_SO_FAR in filters["series"]
    lanes, lag = demand.shape[1], len(unreported_demand)
    for t in range(len(demand)):
        period = start + t + 1
        first = ledgers[0]
        for lane in range(lanes):
            first.demand[lane] = demand[t, lane]
        for lane in range(lanes):
            series[END_DEMAND, lane] = first.demand[lane]
        if lag:
            _exchange(series[END_DEMAND], unreported_demand[period % lag], lanes)
        if averaging and period > lag:
            for lane in range(lanes):
                surprise = series[END_DEMAND, lane] - series[MEAN_SO_FAR, lane]
                series[MEAN_SO_FAR, lane] += surprise / (period - lag)

        for echelon in range(len(rules)):
            rule, ledger = rules[echelon], ledgers[echelon]
            if echelon:
                below = echelon - 1
                _take_order(ledger, ledgers[below], series, SERIES_AN_ECHELON * below, lanes)
                if rules[below].waits_for_supplier:
                    _ship(ledger, shipments, _row(rules[below], period), lanes)
            _serve(ledger, rule.lost_sales, lanes)
            if lag and echelon == 0:
                _exchange(ledger.sold, unreported_sales[period % lag], lanes)
            if rule.reads_stock:
                for lane in range(lanes):
                    series[STOCKS + SERIES_AN_ECHELON * echelon, lane] = ledger.stock[lane]

            for lane in range(lanes):
                ledger.order[lane] = ledger.level[lane]
            for index in range(rule.first_filter, rule.end_filter):
                _forecast(ledger, filters[index], index, series, centres, taps, memory, lanes)
            _order(ledger, rule, period % rule.review_period == 0, lanes)
            placed = _row(rule, period)
            for lane in range(lanes):
                shipments[placed, lane] = ledger.order[lane]

        for echelon in range(len(rules)):
            rule, ledger = rules[echelon], ledgers[echelon]
            due = _row(rule, period + 1)
            for lane in range(lanes):
                ledger.arriving[lane] = shipments[due, lane]
            if rule.end_overdue > rule.first_overdue:
                ring = overdue[rule.first_overdue : rule.end_overdue]
                _hold_up(ledger, ring, period % len(ring), lateness[t, echelon])
            _count(period, ledger, baselines[echelon], lanes)
            for lane in range(paths.shape[3]):
                paths[t, echelon, 0, lane] = ledger.demand[lane]
                paths[t, echelon, 1, lane] = ledger.received[lane]
                paths[t, echelon, 2, lane] = ledger.unmet[lane]
                paths[t, echelon, 3, lane] = ledger.stock[lane]
                paths[t, echelon, 4, lane] = ledger.order[lane]


@compiled
def count_flows(period: int, flows: Floats, ledgers: Records, baselines: Records) -> None:
    """Count a period run elsewhere. `flows` is echelons × FLOWS × the lanes of several groups."""
    for group in range(len(ledgers)):
        first = group * GROUP
        lanes = min(GROUP, flows.shape[2] - first)
        for echelon in range(len(flows)):
            ledger = ledgers[group, echelon]
            for lane in range(lanes):
                ledger.demand[lane] = flows[echelon, 0, first + lane]
                ledger.unmet[lane] = flows[echelon, 2, first + lane]
                ledger.stock[lane] = flows[echelon, 3, first + lane]
                ledger.order[lane] = flows[echelon, 4, first + lane]
            _count(period, ledger, baselines[echelon], lanes)


@compiled
def _row(rule: Any, period: int) -> int:
    """Of the shipment that arrives in this period, and then of the one sent in it."""
    return rule.first_shipment + period % rule.lead_time


@compiled
def _take_order(ledger: Any, customer: Any, series: Floats, offset: int, lanes: int) -> None:
    """The customer's order is the supplier's demand, and forecasts upstream may read it."""
    for lane in range(lanes):
        ledger.demand[lane] = series[ORDERS + offset, lane] = customer.order[lane]
    for lane in range(lanes):
        series[POSITIONS + offset, lane] = customer.position[lane]


@compiled
def _ship(ledger: Any, shipments: Floats, row: int, lanes: int) -> None:
    """Send what is owed as far as stock allows, in place of the whole order."""
    for lane in range(lanes):
        owed = max(-ledger.stock[lane], 0.0) + ledger.demand[lane]
        at_hand = max(ledger.stock[lane], 0.0) + ledger.arriving[lane]
        shipments[row, lane] = min(owed, at_hand)


@compiled
def _hold_up(ledger: Any, ring: Floats, now: int, lateness: Lateness) -> None:
    """Put off the shipment that is due, and let arrive whatever has been put off until now."""
    for lane in range(len(lateness)):
        row = now + lateness[lane]
        ring[row if row < len(ring) else row - len(ring), lane] += ledger.arriving[lane]
        ledger.arriving[lane], ring[now, lane] = ring[now, lane], 0.0


@compiled
def _forecast(
    ledger: Any,
    each: Any,
    index: int,
    series: Floats,
    centres: Floats,
    taps: Floats,
    memory: Floats,
    lanes: int,
) -> None:
    """Add one filter's response to the plan, which `ledger.order` holds."""
    read, first_tap = each.series, each.first_tap
    weight = taps[first_tap, 0]
    for lane in range(lanes):
        deviation = series[read, lane] - centres[index, lane]
        response = weight * deviation + memory[first_tap, lane]
        ledger.deviation[lane] = deviation
        ledger.response[lane] = response
        ledger.order[lane] += response
    for tap in range(first_tap + 1, each.end_tap):
        weight, feedback = taps[tap, 0], taps[tap, 1]
        for lane in range(lanes):
            memory[tap - 1, lane] = (
                memory[tap, lane]
                + weight * ledger.deviation[lane]
                + feedback * ledger.response[lane]
            )


@compiled
def _exchange(latest: Any, oldest: Floats, lanes: int) -> None:
    for lane in range(lanes):
        latest[lane], oldest[lane] = oldest[lane], latest[lane]


@compiled
def _serve(ledger: Any, lost_sales: bool, lanes: int) -> None:
    """Receive, and meet demand."""
    for lane in range(lanes):
        wanted, available = ledger.demand[lane], ledger.stock[lane] + ledger.arriving[lane]
        met = min(wanted, max(available, 0.0))
        sold = met if lost_sales else wanted
        ledger.received[lane] = ledger.arriving[lane]
        ledger.sold[lane] = sold
        ledger.stock[lane] = available - sold
        ledger.unmet[lane] = wanted - met


@compiled
def _order(ledger: Any, rule: Any, reviewing: bool, lanes: int) -> None:
    """Review, and turn the plan that `ledger.order` holds into the order."""
    gain, reorder_point, least, most = (
        rule.gain,
        rule.reorder_point,
        rule.smallest_order,
        rule.capacity,
    )
    for lane in range(lanes):
        position = ledger.position[lane] - ledger.sold[lane]
        order = min(max(ledger.order[lane] - gain * position, least), most)
        order = order if reviewing & (position <= reorder_point) else 0.0
        ledger.order[lane] = order
        ledger.position[lane] = position + order


@compiled
def _count(period: int, ledger: Any, base: Any, lanes: int) -> None:
    """Add the latest period to the totals. That is half of all the work, so some are skipped."""
    flow, usual_stock, negligible = base.flow, base.stock, base.negligible
    threshold, by_delivery = base.overtime_threshold, base.cycles_by_delivery
    for lane in range(lanes):
        unmet, stock, order = ledger.unmet[lane], ledger.stock[lane], ledger.order[lane]
        backlog = max(-stock, 0.0)
        ledger.total_asked[lane] += max(ledger.demand[lane], 0.0)
        ledger.total_unmet[lane] += unmet
        ledger.total_short[lane] += max(unmet, backlog) > negligible
        ledger.total_stock[lane] += stock - usual_stock
        ledger.total_stock_squared[lane] += (stock - usual_stock) ** 2
        ledger.total_on_hand[lane] += stock + backlog
        ledger.total_backlog[lane] += backlog
        ledger.total_order[lane] += order - flow
        ledger.total_order_squared[lane] += (order - flow) ** 2
        ledger.total_overtime[lane] += max(order - threshold, 0.0)
        ledger.total_ordering[lane] += order > negligible

    if base.faces_customer:
        for lane in range(lanes):
            demand = ledger.demand[lane]
            ledger.total_demand[lane] += demand - flow
            ledger.total_demand_squared[lane] += (demand - flow) ** 2
            ledger.total_returning[lane] += demand < 0

    if by_delivery or base.review_period > 1:
        review_is_due = (period + 1 - base.lead_time) % base.review_period == 0
        for lane in range(lanes):
            backlog = max(-ledger.stock[lane], 0.0)
            is_short = max(ledger.unmet[lane], backlog) > negligible
            was_short = 1.0 if is_short else ledger.short_in_cycle[lane]
            ends = ledger.arriving[lane] > negligible if by_delivery else review_is_due
            ledger.total_reviews[lane] += review_is_due
            ledger.total_review_backlog[lane] += review_is_due * backlog
            ledger.total_cycles[lane] += ends
            ledger.total_short_cycles[lane] += ends * was_short
            ledger.short_in_cycle[lane] = 0.0 if ends else was_short


@compiled
def shocks_to_demand(block: Floats, mean: float, taps: Floats, memory: Floats) -> None:
    """Filter a block in place. `memory` is as in `ChainState`."""
    lanes = block.shape[1]
    shock, response = np.empty(lanes), np.empty(lanes)
    for t in range(len(block)):
        weight = taps[0, 0]
        for lane in range(lanes):
            shock[lane] = block[t, lane]
            response[lane] = weight * shock[lane] + memory[0, lane]
            block[t, lane] = mean + response[lane]
        for tap in range(1, len(taps)):
            weight, feedback = taps[tap, 0], taps[tap, 1]
            for lane in range(lanes):
                memory[tap - 1, lane] = (
                    memory[tap, lane] + weight * shock[lane] + feedback * response[lane]
                )
