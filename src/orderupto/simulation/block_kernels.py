"""The compiled loops of the batch replay. Import this late.

Arrays are periods × lanes. A lane is one replication or one item. Lanes never interact, so the
innermost loop runs across them and the processor handles several with each instruction.
"""

import numpy as np

from orderupto.compiling import compiled
from orderupto.declaration import Floats
from orderupto.simulation.block_state import Flows, Ledger, Ordering


@compiled
def run_periods(
    start: int, demand: Floats, plan: Floats, rule: Ordering, ledger: Ledger, flows: Flows
) -> None:
    """Take one echelon through the periods after `start`. `plan` is its order at position 0."""
    lanes = demand.shape[1]
    stock, position, pipeline, unreported = ledger
    for t in range(len(demand)):
        period = start + t + 1
        due = period % len(pipeline)
        newest, oldest = period % len(unreported), (period + 1) % len(unreported)
        reviewing = period % rule.review_period == 0

        for lane in range(lanes):  # receive
            flows.received[t, lane] = pipeline[due, lane]
            stock[lane] += pipeline[due, lane]

        for lane in range(lanes):  # meet demand
            wanted = demand[t, lane]
            met = min(wanted, max(stock[lane], 0.0))
            taken = met if rule.lost_sales else wanted
            stock[lane] = flows.stock[t, lane] = stock[lane] - taken
            flows.unmet[t, lane] = wanted - met
            unreported[newest, lane] = taken

        for lane in range(lanes):  # review
            position[lane] -= unreported[oldest, lane]

        for lane in range(lanes):  # order
            order = plan[t, lane] - rule.gain[lane] * position[lane]
            order = min(max(order, rule.smallest_order), rule.capacity)
            order = order if reviewing & (position[lane] <= rule.reorder_point[lane]) else 0.0
            pipeline[due, lane] = flows.order[t, lane] = order
            position[lane] = flows.position[t, lane] = position[lane] + order


@compiled
def add_filtered(
    source: Floats, centre: Floats, weights: Floats, feedback: Floats, memory: Floats, total: Floats
) -> None:
    """Add y_t = Σ_k weights[k] x_{t−k} + Σ_{k>0} feedback[k] y_{t−k}, x = source − centre.

    `memory[k]` holds what the past adds to y in k + 1 periods. Its last row stays 0.
    """
    lanes = source.shape[1]
    latest = np.empty(lanes)
    for t in range(len(source)):
        for lane in range(lanes):
            latest[lane] = weights[0, lane] * (source[t, lane] - centre[lane]) + memory[0, lane]
            total[t, lane] += latest[lane]
        for k in range(len(weights) - 1):
            for lane in range(lanes):
                memory[k, lane] = (
                    memory[k + 1, lane]
                    + weights[k + 1, lane] * (source[t, lane] - centre[lane])
                    + feedback[k + 1, lane] * latest[lane]
                )
