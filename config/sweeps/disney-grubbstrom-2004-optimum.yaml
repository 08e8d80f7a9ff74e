# The best policy of any kind in the paper's example. With a capacity given, idle capacity is free.
model: best-policy
fixed: {mean: 10, sigma: 1, lag: 0, production_delay: 1, capacity: 12.5,
        holding_cost: 3, backlog_cost: 6, regular_cost: 10, overtime_cost: 20}
vary:
  rho: [0.9]
