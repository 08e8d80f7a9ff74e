# Figs 5 and 8, at the paper's costs, lag and production delay.
model: lagged-demand
vary:
  lag: [0, 1]
  policy: [out, base-stock, hd, generalised]
  rho: {from: -0.9, to: 0.9, step: 0.05}
