# The level is out of reach, so every order is the capacity.
model: simulate
fixed:
  demand: {poisson: 5}
  lost_sales: true
  lead_times: [2]
  order_up_to: 1000
  capacity: 4
  holding_cost: 1
  backlog_cost: 4
