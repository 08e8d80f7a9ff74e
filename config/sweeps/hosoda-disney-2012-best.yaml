# The best linear policy. The paper's costs are among these; the others trace the frontier.
model: best-linear
vary:
  rho: {from: -0.9, to: 0.9, step: 0.1}
  regular_cost: [0.025, 25]
  holding_cost: {from: 0.02, to: 2000, count: 41, spacing: log}
