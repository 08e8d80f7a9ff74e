# Each level is the p / (p + 1) quantile of demand over L + 1 periods, as checks.py confirms.
model: simulate
fixed:
  demand: {poisson: 5}
  lost_sales: true
  holding_cost: 1
cases:
  - {label: L1, lead_times: [2], backlog_cost: 4, order_up_to: 13}
  - {label: L2, lead_times: [3], backlog_cost: 4, order_up_to: 18}
  - {label: L3, lead_times: [4], backlog_cost: 4, order_up_to: 24}
  - {label: L4, lead_times: [5], backlog_cost: 4, order_up_to: 29}
  - {label: L1, lead_times: [2], backlog_cost: 19, order_up_to: 15}
  - {label: L2, lead_times: [3], backlog_cost: 19, order_up_to: 22}
  - {label: L3, lead_times: [4], backlog_cost: 19, order_up_to: 28}
  - {label: L4, lead_times: [5], backlog_cost: 19, order_up_to: 33}
