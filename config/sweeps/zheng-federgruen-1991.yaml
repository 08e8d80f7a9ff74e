model: min-max
fixed:
  horizon: long-run
  demand: {poisson: 10}
  setup_cost: 64
  unit_cost: 0
  holding_cost: 1
  backlog_cost: 9
vary:
  demand.poisson: [10, 15, 20, 22, 23, 30, 40, 50, 60, 65, 75]
