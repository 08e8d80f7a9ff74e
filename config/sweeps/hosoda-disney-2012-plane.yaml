# Figs 6 and 7. Only lag + production_delay counts, and the holding cost moves V from 1 to 0.
model: lagged-demand
fixed: {lag: 0, backlog_cost: 1e6}
vary:
  policy: [out, base-stock, hd, generalised]
  production_delay: [0, 1, 2, 3]
  holding_cost: {from: 0.005, to: 5000, count: 31, spacing: log}
  rho: {from: -0.99, to: 0.99, step: 0.01}
