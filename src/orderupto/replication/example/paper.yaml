# An example to edit. Check it with: orderupto reproduce --paper THIS_FOLDER
title: "An example: how much to order at a time"
claims: The best lot grows with the square root of demand, and so does its cost.
sweeps: [lots]  # lots.yaml, beside this file

# Type each number as printed, trailing zeros too: its digits set the tolerance. "-" is no value.
tables:
  - item: Table 1
    caption: The best lot and its cost, at a set-up cost of 8
    look_up:
      where: {setup_cost: 8}  # true of the whole table
      rows: demand            # a row's name is a value of this input; the columns are outputs
      second_method: checks.py:by_search  # optional
    row_heading: Demand
    columns: {quantity: Lot, cost: Cost a period}
    rows:
      50:  [20.0, 40.00]
      100: [28.3, 56.57]
      200: [40.0, 80.00]

  - item: Table 2
    caption: The cost a period, by set-up cost K
    look_up: {rows: demand, columns: setup_cost, output: cost}
    row_heading: Demand
    columns: {2: K = 2, 8: K = 8, 32: K = 32}
    rows:
      50:  [20.0, 40.0, 80.0]
      100: [28.3, 56.6, 113.1]
      200: [40.0, 80.0, 160.0]

# The rest is optional too.
checks: checks.py:checks
figures:
  - name: fig1
    label: Figure 1
    caption: The least cost against demand, for each set-up cost.
    draw: checks.py:cost_curves
