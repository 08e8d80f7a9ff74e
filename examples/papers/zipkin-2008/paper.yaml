# Check it with: orderupto reproduce --paper examples/papers/zipkin-2008
title: Old and new methods for lost-sales inventory systems
citation: Zipkin (2008), Operations Research 56(5), Tables 3 and 4.
claims: >-
  This is the standard test bed for lost sales. Demand is Poisson with mean 5, a unit in stock costs
  1 a period, and a lost sale costs p. The best base-stock level costs more than the optimal policy,
  and the gap grows with the lead time L, which is lead_times: [L + 1] in orderupto.
sweeps: [optimal, base-stock, standard-base-stock, constant-order, your-policy]

tables:
  - item: Optimal
    caption: The cost a period of the optimal policy, by value iteration
    look_up:
      sweep: optimal
      rows: penalty
      columns: lead_time
      output: cost
      second_method: checks.py:by_simulation
    row_heading: p
    columns: {1: L = 1, 2: L = 2, 3: L = 3, 4: L = 4}
    rows:
      4:  [4.04, 4.40, 4.60, 4.73]
      9:  [5.44, 6.09, 6.53, 6.84]
      19: [6.68, 7.66, 8.36, 8.89]
      39: [7.84, 9.11, 10.04, 10.79]

  - item: Best base-stock
    caption: The cost a period at the best base-stock level, by simulation
    look_up:
      sweep: base-stock
      rows: backlog_cost
      columns: label
      output: cost
      minimise: cost    # each cell finds a row for each level, and takes the cheapest
      simulated: true   # allow for our sampling error; the paper's values are exact
      second_method: checks.py:by_markov_chain
    row_heading: p
    columns: {L1: L = 1, L2: L = 2, L3: L = 3, L4: L = 4}
    rows:
      4:  [4.16, 4.64, 4.98, 5.20]   # the Markov chain gives 4.974996 at L = 3
      9:  [5.55, 6.32, 6.86, 7.27]
      19: [6.73, 7.84, 8.60, 9.23]
      39: [7.86, 9.19, 10.22, 11.06]

  - item: Standard base-stock
    caption: The cost a period at the level that would be best with backlogs, by simulation
    look_up:
      sweep: standard-base-stock
      rows: backlog_cost
      columns: label
      output: cost
      simulated: true
      second_method: checks.py:by_markov_chain
    row_heading: p
    columns: {L1: L = 1, L2: L = 2, L3: L = 3, L4: L = 4}
    rows:
      4:  [4.39, 4.94, 5.77, 6.14]
      19: [6.73, 8.15, 9.19, 9.67]

  - item: Constant order
    caption: The cost a period of ordering 4 units in every period, which is the same at any lead time
    look_up:
      sweep: constant-order
      rows: backlog_cost
      simulated: true
      second_method: checks.py:constant_order_by_markov_chain
    row_heading: p
    columns: {cost: Cost}
    rows:
      4: [5.27]

checks: checks.py:checks
figures:
  - name: gaps
    label: Your policy beside the benchmark
    caption: >-
      How much more each policy costs than the optimum, at its best parameters and p = 9, with 95 %
      intervals. This figure is not in the paper. Edit your_policy.py to try a policy of your own.
    draw: checks.py:gaps
not_checked:
  - The paper's other policies, and its tables for geometric demand.
  - The standard base-stock level at p = 9 and p = 39.
