# The paper's rule and the long-run optimum, around the example of Section 4.
model: min-max
fixed:
  demand: {uniform: [10, 20]}
  unit_cost: 10
  holding_cost: 5
  backlog_cost: 60
  lead_time: 1
cases:
  - {backlog_cost: 12}
  - {backlog_cost: 20}
  - {backlog_cost: 30}
  - {backlog_cost: 60}
  - {backlog_cost: 100}
  - {backlog_cost: 200}
  - {backlog_cost: 500}
  - {backlog_cost: 1000}
  - {backlog_cost: 3000}
  - {lead_time: 2}
  - {lead_time: 4}
  - {lead_time: 8}
vary:
  setup_cost: [0, 30, 60, 100, 150, 200, 250, 300, 350, 400, 500, 600, 700, 800]
  horizon: [one-period, long-run]
