# The figure takes the cheapest row at each lead time, so vary whatever your policy needs.
model: simulate
fixed:
  policy: your_policy.py:capped_base_stock
  demand: {poisson: 5}
  lost_sales: true
  holding_cost: 1
  backlog_cost: 9
  periods: 1500
  replications: 512
cases:
  - {label: L1, lead_times: [2]}
  - {label: L2, lead_times: [3]}
  - {label: L3, lead_times: [4]}
  - {label: L4, lead_times: [5]}
vary:
  policy_parameters.safety_stock: [3, 4, 5]
  policy_parameters.cap: [5, 6, 7]
