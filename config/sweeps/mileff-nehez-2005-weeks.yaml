# The paper's simulations. Each s and S is the min-max model's to four decimals, which a check of
# the paper confirms: the long-run optimum under the label long-run, and otherwise Eqs 3 and 7.
model: simulate
fixed:
  demand: {uniform: [10, 20]}
  lead_times: [1]
  setup_cost: 30
  unit_cost: 10
  holding_cost: 5
  backlog_cost: 60
  warm_up: 52
  periods: 52
  replications: 4000
  trajectories: 0
cases:
  # Figs 1 and 3, from an opening stock of S. The second set-up cost is ours.
  - {label: run, setup_cost: 30, reorder_point: 14.6541, order_up_to: 17.6923,
     warm_up: 0, periods: 150, trajectories: 400}
  - {label: run, setup_cost: 600, reorder_point: 1.8462, order_up_to: 17.6923,
     warm_up: 0, periods: 150, trajectories: 400}
  # Fig. 2.
  - {label: penalty, backlog_cost: 12, reorder_point: -4.4118, order_up_to: 11.1765, trajectories: 200}
  - {label: penalty, backlog_cost: 20, reorder_point: 9.0000, order_up_to: 14.0000, trajectories: 200}
  - {label: penalty, backlog_cost: 30, reorder_point: 11.5739, order_up_to: 15.7143, trajectories: 200}
  - {label: penalty, backlog_cost: 60, reorder_point: 14.6541, order_up_to: 17.6923, trajectories: 200}
  - {label: penalty, backlog_cost: 100, reorder_point: 16.1810, order_up_to: 18.5714, trajectories: 200}
  - {label: penalty, backlog_cost: 200, reorder_point: 17.5575, order_up_to: 19.2683, trajectories: 200}
  - {label: penalty, backlog_cost: 500, reorder_point: 18.6130, order_up_to: 19.7030, trajectories: 200}
  - {label: penalty, backlog_cost: 1000, reorder_point: 19.0781, order_up_to: 19.8507, trajectories: 200}
  - {label: penalty, backlog_cost: 3000, reorder_point: 19.5032, order_up_to: 19.9501, trajectories: 200}
  # What the rule and the optimum cost in the long run.
  - {label: one-period, setup_cost: 30, lead_times: [1], reorder_point: 14.6541, order_up_to: 17.6923,
     warm_up: 500, periods: 500}
  - {label: long-run, setup_cost: 30, lead_times: [1], reorder_point: 16.1926, order_up_to: 19.2308,
     warm_up: 500, periods: 500}
  - {label: one-period, setup_cost: 600, lead_times: [1], reorder_point: 1.8462, order_up_to: 17.6923,
     warm_up: 500, periods: 500}
  - {label: long-run, setup_cost: 600, lead_times: [1], reorder_point: 10.1554, order_up_to: 64.1107,
     warm_up: 500, periods: 500}
  - {label: one-period, setup_cost: 600, lead_times: [4], reorder_point: 45.7096, order_up_to: 64.3924,
     warm_up: 500, periods: 500}
  - {label: long-run, setup_cost: 600, lead_times: [4], reorder_point: 55.8419, order_up_to: 111.1326,
     warm_up: 500, periods: 500}
