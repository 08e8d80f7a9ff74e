label: Zheng and Federgruen 1991
title: Finding optimal (s, S) policies is about as simple as evaluating a single policy
citation: Y.-S. Zheng and A. Federgruen, Operations Research 39(4), 654-665.
topic: Optimal $(s, S)$ policies
second_hand: >-
  We have not seen this paper. Its values are taken from the tests of stockpyl, Lawrence Snyder's
  inventory library, which quote them.
claims: >-
  The $(s, S)$ policy with the least long-run cost can be found exactly and cheaply. A table gives
  it for Poisson demand.
outcome: Every value that we compare agrees to its last digit.
checks: checks.py:checks
sweeps: [zheng-federgruen-1991]

tables:
  - item: Table
    caption: >-
      Optimal policies under Poisson demand, with holding cost 1, backlog cost 9 and set-up cost 64.
      An order is placed at a position of $s$ or below.
    look_up: {rows: demand.poisson, second_method: checks.py:by_value_iteration}
    row_heading: Mean demand
    columns: {reorder_point: $s$, order_up_to: $S$, cost: Cost a period}
    rows:
      10: [6, 40, 35.022]
      15: [10, 49, 42.698]
      20: [14, 62, 49.173]
      22: [16, 68, 51.632]
      23: [17, 52, 52.757]
      30: [23, 66, 57.819]
      40: [33, 87, 64.512]
      50: [42, 108, 70.975]
      60: [52, 129, 77.306]
      65: ["-", 75, 78.518]
      75: ["-", 86, 79.554]

not_checked:
  - >-
    The reorder point at means 65 and 75. Demand there almost always exceeds $S - s$, so every
    period orders and many values of $s$ tie to far more digits than the table has.
  - The table's other rows, and what the paper says of its algorithm's running time.

# Our judgements, stated again. A change above fails the run until it is made here too.
pinned:
  standing: Replicates fully
  replicates: Fully
