# Fig. 4, and the curve of the paper's policies in our frontier figure.
model: lagged-demand
vary:
  rho: [0, 0.3, 0.5, 0.7]
  gain: {from: -1.5, to: 3, step: 0.025}
