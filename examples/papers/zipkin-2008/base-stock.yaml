# Under independent demand, the default rule is base stock at lead time × mean + safety stock.
model: simulate
fixed:
  demand: {poisson: 5}
  lost_sales: true
  holding_cost: 1
  safety_stocks: [0]
cases:
  - {label: L1, lead_times: [2]}
  - {label: L2, lead_times: [3]}
  - {label: L3, lead_times: [4]}
  - {label: L4, lead_times: [5]}
vary:
  backlog_cost: [4, 9, 19, 39]   # the cost of a lost sale
  safety_stocks.0: {from: -1, to: 9, step: 1}
