"""From the echelons' rules to the arrays that the compiled loop starts with."""

from collections.abc import Sequence

import numpy as np

from orderupto.declaration import Floats
from orderupto.simulation.arrays import aligned_zeros
from orderupto.simulation.rule import (
    MEAN_SO_FAR,
    ByLane,
    OrderingRule,
    in_lanes,
    order_of,
    stock_of,
)
from orderupto.simulation.state import FILTER, LEDGER, RULE, ChainState, Records


def opening_ledgers(rules: Sequence[OrderingRule], lanes: range) -> Records:
    ledgers = aligned_zeros(len(rules), dtype=LEDGER)
    for ledger, rule in zip(ledgers, rules, strict=True):
        on_order = (rule.lead_time + rule.lag) * rule.opening_flow + rule.opening_owed
        values = {
            "level": rule.level,
            "stock": rule.opening_stock,
            "position": rule.opening_stock + on_order,
            "arriving": rule.opening_flow,
        }
        for name, value in values.items():
            ledger[name][: len(lanes)] = in_lanes(value, lanes)
    return ledgers


def opening_state(rules: Sequence[OrderingRule], usual_demand: ByLane, lanes: range) -> ChainState:
    def rows(values: Sequence[ByLane], counts: Sequence[int]) -> Floats:
        array = aligned_zeros(sum(counts), len(lanes))
        for value, count, end in zip(values, counts, np.cumsum(counts), strict=True):
            array[end - count : end] = in_lanes(value, lanes)
        return array

    lead_times = [rule.lead_time for rule in rules]
    packed_rules = np.zeros(len(rules), RULE)
    for name in vars(rules[0]).keys() & (RULE.names or ()):
        packed_rules[name] = [getattr(rule, name) for rule in rules]
    packed_rules["first_shipment"], _ = _spans(lead_times)
    packed_rules["first_filter"], packed_rules["end_filter"] = _spans(
        [len(rule.filters) for rule in rules]
    )
    late_periods = [len(rule.delays) if len(rule.delays) > 1 else 0 for rule in rules]
    packed_rules["first_overdue"], packed_rules["end_overdue"] = _spans(late_periods)

    filters = [each for rule in rules for each in rule.filters]
    read = [each.series for each in filters]
    packed_rules["reads_stock"] = [stock_of(echelon) in read for echelon in range(len(rules))]
    taps = [each.taps for each in filters]
    packed_filters = np.zeros(len(filters), FILTER)
    packed_filters["series"] = read
    packed_filters["first_tap"], packed_filters["end_tap"] = _spans([len(each) for each in taps])

    series = aligned_zeros(order_of(len(rules)), len(lanes))
    series[MEAN_SO_FAR] = in_lanes(usual_demand, lanes)
    return ChainState(
        rules=packed_rules,
        shipments=rows([rule.opening_flow for rule in rules], lead_times),
        overdue=aligned_zeros(sum(late_periods), len(lanes)),
        unreported_demand=rows([usual_demand], [rules[0].lag]),
        unreported_sales=rows([rules[0].opening_flow], [rules[0].lag]),
        series=series,
        filters=packed_filters,
        centres=rows([each.centre for each in filters], [1] * len(filters)),
        taps=np.concatenate([np.empty((0, 2)), *taps]),
        memory=aligned_zeros(sum(map(len, taps)), len(lanes)),
    )


def _spans(lengths: Sequence[int]) -> tuple[np.ndarray, np.ndarray]:
    """Where each of several runs of rows starts and ends."""
    ends = np.cumsum(lengths)
    return ends - lengths, ends
